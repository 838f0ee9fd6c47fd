"""A status in Prometheus's text format."""

from collections.abc import Iterator, Mapping

from luxcue.inputs.web.catalogue import Catalogue
from luxcue.status import Status

_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})
_BUS_COUNTERS = (
    ("sent", "frames_sent", "Frames given to the bus."),
    ("skipped", "frames_skipped", "Frames dropped because a newer one was due."),
    ("late", "frames_late", "Frames sent over half a frame after their time."),
    ("failures", "failures", "Transfers that failed."),
    ("busy_seconds", "busy_seconds", "Time spent sending frames."),
)


def metrics(status: Status, names: Catalogue, is_alive: bool) -> str:
    return "".join(_lines(status, names, is_alive))


def _lines(status: Status, names: Catalogue, is_alive: bool) -> Iterator[str]:
    for name, meaning, value in (
        ("rendering", "Whether frames are rendered when they should be.", is_alive),
        ("show_time_seconds", "Where the show is.", status["time"]),
        ("paused", "Whether the show is paused.", status["paused"]),
        ("blackout", "Whether the blackout is on.", status["blackout"]),
        ("master_ratio", "The grand master.", status["master"]),
        ("cues_on", "Cues started and not released.", len(status["cues"])),
        ("reload_problems", "Mistakes that made the latest reload fail.", len(status["problems"])),
    ):
        yield from _family(name, meaning, {"": value})

    faults = status["faults"]
    buses = {_label("bus", name): (name, bus) for name, bus in status["buses"].items()}
    yield from _family(
        "bus_up", "Whether the bus works.", {label: name not in faults for label, (name, _) in buses.items()}
    )
    for key, counter, meaning in _BUS_COUNTERS:
        counts = {label: bus[key] for label, (_, bus) in buses.items()}  # type: ignore[literal-required]
        yield from _family(f"bus_{counter}_total", meaning, counts)
    devices = {
        _label("device", name): name not in faults and device["bus"] not in faults
        for name, device in names["devices"].items()
    }
    yield from _family("device_up", "Whether the device and its bus work.", devices)


def _family(name: str, meaning: str, samples: Mapping[str, float]) -> Iterator[str]:
    yield f"# HELP luxcue_{name} {meaning}\n"
    yield f"# TYPE luxcue_{name} {'counter' if name.endswith('_total') else 'gauge'}\n"
    for label, value in samples.items():
        yield f"luxcue_{name}{label} {value:.15g}\n"


def _label(key: str, value: str) -> str:
    return f'{{{key}="{value.translate(_ESCAPES)}"}}'
