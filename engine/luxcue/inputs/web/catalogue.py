"""The names in a show that actions and statuses use."""

from typing import TypedDict

from luxcue.model.show import ShowModel


class StepEntry(TypedDict):
    number: float
    cue: str | None


class DeviceEntry(TypedDict):
    type: str
    bus: str | None


class VariableEntry(TypedDict):
    kind: str
    range: list[float] | None


class Catalogue(TypedDict):
    """The answer to `GET /api/show`."""

    cues: list[str]
    cuelists: dict[str, list[StepEntry]]
    variables: dict[str, VariableEntry]
    fixtures: list[str]
    groups: list[str]
    devices: dict[str, DeviceEntry]


def catalogue(model: ShowModel) -> Catalogue:
    rig = model.rig
    buses = {device: bus for bus in rig.buses for device in rig.devices_on(bus)}
    return Catalogue(
        cues=list(model.cues),
        cuelists={
            name: [
                StepEntry(number=step.number, cue=step.cue.name if step.cue else None) for step in each.steps
            ]
            for name, each in model.cuelists.items()
        },
        variables={
            name: VariableEntry(kind=each.kind, range=list(each.range) if each.range else None)
            for name, each in model.variables.items()
        },
        fixtures=list(rig.fixtures),
        groups=list(rig.groups),
        devices={name: DeviceEntry(type=rig.types[name], bus=buses.get(name)) for name in rig.devices},
    )
