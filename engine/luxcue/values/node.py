"""Input with its places, checked so that every mistake is found in one pass."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from functools import lru_cache, reduce
from typing import Any, NoReturn, TypeVar, get_args
from weakref import WeakKeyDictionary

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from luxcue import limits
from luxcue.errors import InputError, Problem
from luxcue.values.error_messages import describe, meant_key, spelled_twice, unknown_key
from luxcue.values.findings import Findings, GaveUp
from luxcue.values.marks import BlankMark, Mark, MarkedDict, MarkedList
from luxcue.values.slips import Slip, handling_slips, note_slip, raise_slip
from luxcue.values.words import fold, nearest, quote

T = TypeVar("T")
M = TypeVar("M", bound="KeysModel")

_MAPPINGS = (dict, Mapping)  # a dict is recognised several times as quickly
_NAME = re.compile(r"(?! )[^\[\]]{1,100}(?<! )")


class KeysModel(BaseModel):
    """A mapping with fixed keys, which may be spelled in any letter case or spacing."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _respell_keys(cls, data: object) -> object:
        if not isinstance(data, _MAPPINGS):
            return data
        if data.keys() <= _spellings(cls):
            return dict(data)
        keys = keys_of(cls)
        respelled = {keys.get(fold(str(key)), str(key)): value for key, value in data.items()}
        if len(respelled) < len(data):
            [(twice, _)] = Counter(fold(str(key)) for key in data).most_common(1)
            raise InputError(spelled_twice(keys.get(twice, twice)))
        return respelled


def _cached_by_class(function: Callable[[type[BaseModel]], T]) -> Callable[[type[BaseModel]], T]:
    """Unlike `functools.cache`, this lets a class be freed. Each reload of a plugin makes new ones."""
    results: WeakKeyDictionary[type[BaseModel], T] = WeakKeyDictionary()

    def cached(model: type[BaseModel]) -> T:
        try:
            return results[model]
        except KeyError:
            return results.setdefault(model, function(model))

    return cached


@_cached_by_class
def keys_of(model: type[BaseModel]) -> dict[str, str]:
    """A model's keys, by their folded form."""
    keys = (field.alias or name for name, field in model.model_fields.items())
    return {fold(key): key for key in keys}


@_cached_by_class
def _spellings(model: type[BaseModel]) -> frozenset[str]:
    return frozenset(keys_of(model).values())


class Node:
    """One value of the input and its place. Mistakes are collected, not raised, until `checking` ends.

    A node is in doubt if an earlier mistake may be the cause of its own. An example is the value of a misspelled key,
    which is read as if the guessed key had been written. Mistakes in such a node are counted, but are not shown.
    """

    __slots__ = ("_doubted_keys", "_found", "_key_mark", "_mark", "is_in_doubt", "path", "value")

    def __init__(
        self,
        value: Any,
        found: Findings,
        mark: Mark | None,
        path: str,
        is_in_doubt: bool = False,
        doubted_keys: Collection[str] = (),
    ) -> None:
        self.value = value
        self.path = path
        self.is_in_doubt = is_in_doubt
        self._found = found
        self._mark = self._key_mark = mark
        self._doubted_keys = doubted_keys

    @property
    def place(self) -> str:
        return str(self._mark or self.path)

    @property
    def mistakes(self) -> int:
        """How many have been found so far, anywhere in the input."""
        return self._found.mistake_count

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """Those given so far, anywhere in the input."""
        return self._found.warnings

    @property
    def is_blank(self) -> bool:
        """Whether a file has this key with nothing after it, not even `null`."""
        return isinstance(self._mark, BlankMark)

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, _MAPPINGS) and self._spelling(key) in self.value

    def get(self, key: str) -> Any:
        """`self[key].value`, for a mapping. It is quicker, as it makes no node."""
        return self.value.get(self._spelling(key))

    def __getitem__(self, key: str | int) -> "Node":
        """The value under `key`. If there is none, an empty node in this one's place."""
        path = f"{self.path}[{key}]" if isinstance(key, int) else f"{self.path}.{key}".lstrip(".")
        child = Node(None, self._found, self._mark, path, self.is_in_doubt or key in self._doubted_keys)
        if isinstance(self.value, _MAPPINGS):
            spelling = self._spelling(key)
            child.value = self.value.get(spelling)
            if isinstance(self.value, MarkedDict) and spelling in self.value:
                child._mark, child._key_mark = self.value.marks[spelling], self.value.key_marks[spelling]
        elif isinstance(self.value, list | tuple) and isinstance(key, int) and key < len(self.value):
            child.value = self.value[key]
            if isinstance(self.value, MarkedList):
                child._mark = child._key_mark = self.value.marks[key]
        return child

    def _spelling(self, key: str | int) -> Any:
        if key in self.value:
            return key
        wanted = fold(str(key))
        for own in self.value:
            if fold(str(own)) == wanted:
                return own
        return key

    def beside(self, value: object, mark: Mark | None, path: str = "") -> "Node":
        """A node at another place, such as the top of another file, whose mistakes are reported with this one's."""
        return Node(value, self._found, mark, path, self.is_in_doubt)

    def with_value(self, value: object) -> "Node":
        return self.beside(value, self._mark, self.path)

    def in_doubt(self) -> "Node":
        """This node, for when an earlier mistake may cause mistakes in it."""
        return Node(self.value, self._found, self._mark, self.path, is_in_doubt=True)

    def reporting_with(self, other: "Node") -> "Node":
        """A copy of this node from earlier input, whose mistakes are reported with those of `other`."""
        return other.beside(self.value, self._mark, self.path)

    def give_up(self, message: str) -> NoReturn:
        """Reports a mistake and stops checking, because going on would take too long."""
        self.report(message)
        raise GaveUp

    def report(self, message: str) -> None:
        self._add(self._mark, Problem(self.place, message))

    def report_key(self, message: str) -> None:
        self._add(self._key_mark, Problem(str(self._key_mark or self.path), message))

    def warn(self, message: str) -> None:
        """Notes a likely slip, which does not stop the show from loading."""
        self._found.add_warning(self._mark, Problem(self.place, message))

    def _add(self, mark: Mark | None, problem: Problem) -> None:
        self._found.add_mistake(mark, problem, is_in_doubt=self.is_in_doubt)

    def names(self) -> Collection[str]:
        """The names in a mapping of named things, those with mistakes included."""
        return self.value.keys() if isinstance(self.value, Mapping) else ()

    @property
    def has_known_names(self) -> bool:
        """Whether `names` can be trusted: this is a mapping, or it is absent and not in doubt."""
        return isinstance(self.value, Mapping) or (self.value is None and not self.is_in_doubt)

    def holds_names(self) -> bool:
        """`has_known_names`. It also reports a value that is not a mapping."""
        if not isinstance(self.value, Mapping | None):
            self.report(
                f"expected names with their settings, not {quote(self.value)}; write each as `name: ...`"
            )
        return self.has_known_names

    def named(self) -> Iterator[tuple[str, "Node"]]:
        """The things in a mapping that may be absent, by the names that the user gave them."""
        for name in self.names() if self.holds_names() else ():
            if isinstance(name, str) and name.isprintable() and _NAME.fullmatch(name):
                yield name, self[name]
            else:
                self[name].report_key(
                    f"{quote(name)} cannot be a name; use text of up to 100 characters, with no [ or ]"
                )

    def items(self) -> Iterator["Node"]:
        """The items of a list that may be absent."""
        if isinstance(self.value, list | tuple):
            yield from (self[index] for index in range(len(self.value)))
        elif self.value is not None:
            self.report(f"expected a list, not {quote(self.value)}; start each item with `- `")

    def one_or_more(self) -> list["Node"]:
        """The items of a list, or this value alone."""
        return list(self.items()) if isinstance(self.value, list | tuple) else [self]

    def attempt(self, action: Callable[..., T], *arguments: Any) -> T | None:
        """The result of `action`. If that raises InputError, reports it (here, if it has no place) and returns None."""
        slips, earlier = self._found.unplaced, len(self._found.unplaced)
        try:
            result = action(*arguments)
        except InputError as error:
            for problem in error.problems:
                self._add(self._mark, problem if problem.place else Problem(self.place, problem.message))
            return None
        while len(slips) > earlier:
            self.warn(slips.pop(earlier))
        return result

    def respelled(self, keys: Collection[str], others: Iterable[str] = ()) -> "Node":
        """This mapping with misspellings of `keys` reported and corrected, so that each gives only one message.

        `others` are the other keys that it may have. The value of a corrected key is in doubt. So is an absent key,
        if an unknown key that holds a mapping or a list may have been meant as that one.
        """
        if len(self.names()) > limits.KEYS:
            self.give_up(f"this has over {limits.KEYS:,} keys; check the indentation")
        absent = [key for key in keys if key not in self]
        if not absent or not isinstance(self.value, Mapping):
            return self
        known = [*keys, *others]
        folded = set(map(fold, known))
        respelled = copy(self.value) if isinstance(self.value, MarkedDict) else dict(self.value)
        doubted: list[str] = []
        for own in [own for own in self.value if fold(str(own)) not in folded]:
            meant = nearest(str(own).partition(":")[0], known)
            if meant is None and isinstance(self.value[own], Mapping | list | tuple):
                # The caller reports the key. This is shown only if it does not, so that doubt never hides every error.
                self[own].in_doubt().report(unknown_key(own, known))
                doubted += absent
            elif meant in absent:
                self[own].report_key(unknown_key(own, known))
                absent.remove(meant)
                doubted.append(meant)
                value = respelled.pop(own)
                respelled[meant] = str(own).partition(":")[2] or value  # `{target:bar}` is all key
                if isinstance(respelled, MarkedDict):
                    respelled.put(meant, respelled[meant], respelled.key_marks[own], respelled.marks[own])
        doubted += self._doubted_keys
        return Node(respelled, self._found, self._mark, self.path, self.is_in_doubt, doubted)

    def parse(
        self, model: type[M], *, skip: Iterable[str] = (), context: Mapping[str, Any] | None = None
    ) -> M | None:
        """The value as a `model`, or None once its mistakes are reported. Keys in `skip` are ignored."""
        skip = tuple(skip)
        data = self._without(skip) if isinstance(self.value, _MAPPINGS) else self.value
        slips, earlier = self._found.unplaced, len(self._found.unplaced)
        try:
            parsed = model.model_validate(data, context=context)
        except ValidationError as failure:
            self._explain(failure.errors(), model, {fold(key): key for key in skip}.values())
            return None
        if len(slips) > earlier:
            del slips[earlier:]
            self._place_slips(model, data, context)
        if isinstance(self.value, MarkedDict) and None in data.values():
            for key in [key for key in data if self[key].is_blank]:
                self[key].warn(f"{quote(key)} has no value, so it is ignored; give it one, or remove the key")
        return parsed

    def _place_slips(self, model: type[BaseModel], data: object, context: Mapping[str, Any] | None) -> None:
        try:
            with handling_slips(raise_slip):
                model.model_validate(data, context=context)
        except ValidationError as failure:
            for error in failure.errors():
                if isinstance(slip := error.get("ctx", {}).get("error"), Slip):
                    reduce(Node.__getitem__, error["loc"], self).warn(str(slip))

    def _without(self, skipped: tuple[str, ...]) -> dict[Any, Any]:
        """This mapping less the `skipped` keys, and less any second spelling of a key, which is reported."""
        kept = dict(self.value)
        for key, is_repeated in _left_out(skipped, *kept):
            del kept[key]
            if is_repeated:
                self[key].report_key(spelled_twice(key))
        return kept

    def _explain(self, errors: list[ErrorDetails], model: type[BaseModel], skipped: Collection[str]) -> None:
        # A missing key needs no message if an unknown key beside it was meant as that one, or may have been.
        meant = set()
        for error in sorted(errors, key=lambda error: error["type"] == "missing"):
            node = reduce(Node.__getitem__, error["loc"], self)
            if error["type"] == "extra_forbidden":
                *path, key = error["loc"]
                known = [*keys_of(reduce(_inner_model, path, model)).values(), *(() if path else skipped)]
                node.report_key(unknown_key(key, known))
                meant.add((*path, meant_key(key, known)))
            elif error["type"] == "missing" and len(error["loc"]) == 1 and error["loc"][0] in skipped:
                continue  # the caller has read it
            elif error["type"] != "missing" or meant.isdisjoint([error["loc"], (*error["loc"][:-1], None)]):
                node.report(describe(error))


@lru_cache(maxsize=256, typed=True)  # the clips of a show have only a few different sets of keys
def _left_out(skipped: tuple[str, ...], *keys: Any) -> list[tuple[Any, bool]]:
    """The `keys` that are skipped or are a second spelling, each with whether it is the latter."""
    seen, folded_skips, left_out = set(), set(map(fold, skipped)), []
    for key in keys:
        if (folded := fold(str(key))) in seen or folded in folded_skips:
            left_out.append((key, folded in seen))
        seen.add(folded)
    return left_out


def _inner_model(model: type[BaseModel], key: str | int) -> type[BaseModel]:
    """The model that `key` holds, however deep in lists and unions; `model` itself if there is none."""
    pending = [field.annotation for name, field in model.model_fields.items() if key == (field.alias or name)]
    while pending:
        annotation = pending.pop()
        if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
            return annotation
        pending += get_args(annotation)
    return model


@contextmanager
def checking(value: object, mark: Mark | None = None, path: str = "") -> Iterator[Node]:
    """Gives the top node of some input, and at the end raises all that was reported, in file order."""
    found = Findings()
    with suppress(GaveUp), handling_slips(found.unplaced.append):
        yield Node(value, found, mark, path)
    if found.mistake_count:
        raise InputError(found.mistakes)
    for slip in found.slips:  # this input may be a value inside other input, which then gets the warning
        note_slip(slip)
