"""Counts what a show holds before any of it is read, so that one past a limit is refused at once."""

from collections.abc import Mapping

from luxcue import limits
from luxcue.values.node import Node
from luxcue.values.time import TIME_EPSILON, format_time


def count_rig(rig: Node) -> None:
    for section, limit in (
        ("buses", limits.BUSES),
        ("devices", limits.DEVICES),
        ("fixtures", limits.FIXTURES),
        ("groups", limits.GROUPS),
    ):
        keep_within(rig[section], _length(rig[section]), limit, section)


def count_show(show: Node) -> None:
    for section, limit, things in (
        ("sequences", limits.SEQUENCES, "sequences"),
        ("cues", limits.CUES, "cues"),
        ("variables", limits.VARIABLES, "variables"),
        ("cuelists", limits.CUE_LISTS, "cue lists"),
        ("triggers", limits.TRIGGERS, "triggers"),
    ):
        keep_within(show[section], _length(show[section]), limit, things)
    keep_within(show["cuelists"], _listed(show["cuelists"], "steps"), limits.STEPS, "steps")
    clips = 0
    for section in ("timeline", "sequences", "cues"):
        clips += _length(show[section]) if section == "timeline" else _listed(show[section], "clips")
        keep_within(show[section], clips, limits.CLIPS, "clips")


def keep_within(node: Node, count: int, limit: int, things: str) -> None:
    if count > limit:
        node.give_up(f"this makes over {limit:,} {things}; use fewer, or split the show")


def check_period(node: Node, seconds: float) -> None:
    if 0 < seconds < limits.SHORTEST_PERIOD_S - TIME_EPSILON:
        node.report(
            f"this comes round too often; give it a `duration` of {format_time(limits.SHORTEST_PERIOD_S)} or more"
        )


def _length(node: Node) -> int:
    return len(node.value) if isinstance(node.value, Mapping | list | tuple) else 0


def _listed(section: Node, key: str) -> int:
    """The total length of the lists in a section. Each list is written alone, or under `key`."""
    things = (section[name] for name in section.names())
    lists = (thing if thing[key].value is None else thing[key] for thing in things)
    return sum(1 if isinstance(each.value, Mapping) else _length(each) for each in lists)
