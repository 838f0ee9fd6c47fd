"""Finds the cues, cue lists, variables and targets that triggers and actions name."""

from collections.abc import Container, Mapping

from luxcue.loader.targets import TargetReader
from luxcue.model.cues import Cue, CueList, find_cue, find_cuelist
from luxcue.model.variables import Variable, find_variable
from luxcue.values.names import as_defined
from luxcue.values.node import Node


class AlreadyReported(Exception):
    """The thing that is named has a mistake of its own. Whatever names it gets no further message."""


class VariableNames:
    def __init__(self, variables: Mapping[str, Variable], section: Node | None = None) -> None:
        """`section` is given while the show is being read, when its variables may have had mistakes."""
        self.by_name = variables
        self._section = section

    def find(self, name: object) -> Variable:
        """The name may have its `$`."""
        if may_be_faulty(
            name.removeprefix("$") if isinstance(name, str) else name, self._section, self.by_name
        ):
            raise AlreadyReported
        return find_variable(self.by_name, name)

    def is_reference(self, value: object) -> bool:
        """Whether `value` is `$name`, with a name that the show declares."""
        if not (isinstance(value, str) and value.startswith("$")):
            return False
        is_declared = as_defined(value[1:], self.by_name) in self.by_name
        return is_declared or may_be_faulty(value[1:], self._section, self.by_name)


class ShowNames:
    def __init__(
        self,
        cues: Mapping[str, Cue],
        cuelists: Mapping[str, CueList],
        variables: VariableNames,
        targets: TargetReader | None,
        show: Node | None = None,
    ) -> None:
        """`show` is given while the show is being read, when its cues, lists and rig may have had mistakes."""
        self.cues, self.variables = cues, variables
        self._cuelists, self._targets = cuelists, targets
        self._cue_section = show["cues"] if show else None
        self._list_section = show["cuelists"] if show else None

    def cue(self, name: object) -> Cue:
        if may_be_faulty(name, self._cue_section, self.cues):
            raise AlreadyReported
        return find_cue(self.cues, name)

    def cuelist(self, name: object) -> CueList:
        """With no name, the first list."""
        section = self._list_section
        meant = next(iter(section.names()), None) if section and name is None else name
        if may_be_faulty(meant, section, self._cuelists):
            raise AlreadyReported
        return find_cuelist(self._cuelists, name)

    @property
    def targets(self) -> TargetReader:
        if self._targets is None:
            raise AlreadyReported
        return self._targets


def may_be_faulty(name: object, section: Node | None, read: Container[str]) -> bool:
    """Whether `name` may be missing from `read` only because of a reported mistake in `section`.

    `section` is None if its things were not read along with whatever names them.
    """
    if section is None:
        return False
    if not section.has_known_names:
        return True
    written = section.names()
    return isinstance(name, str) and (defined := as_defined(name, written)) in written and defined not in read
