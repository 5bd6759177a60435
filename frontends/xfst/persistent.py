"""A stack and a mapping that are never changed in place.

A changed copy shares its parts with the original, so it costs next to no time or memory. That matters because a
script's state is kept after every command. With tuples and dicts, n definitions would cost n squared.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from operator import itemgetter
from typing import Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Stack(Generic[Value]):
    """A linked list. Iteration starts at the top."""

    __slots__ = ("_link", "_size")

    def __init__(self, link: "tuple[Value, Stack[Value]] | None" = None) -> None:
        self._link = link
        self._size: int = len(link[1]) + 1 if link else 0

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Value]:
        link = self._link
        while link:
            yield link[0]
            link = link[1]._link

    def from_bottom(self) -> list[Value]:
        return list(self)[::-1]

    def pushing(self, values: Iterable[Value]) -> "Stack[Value]":
        stack = self
        for value in values:
            stack = Stack((value, stack))
        return stack

    def popping(self, count: int) -> "Stack[Value]":
        stack = self
        for _ in range(count):
            assert stack._link
            stack = stack._link[1]
        return stack


class _History(Generic[Key, Value]):
    def __init__(self) -> None:
        self.latest = 0
        self.changes: dict[Key, list[tuple[int, Value | None]]] = {}  # for each key, (version, value) in order


class VersionedDict(Mapping[Key, Value]):
    """One version of a mapping. All versions share one history of changes, and each reads it up to its own."""

    def __init__(self, history: _History[Key, Value] | None = None) -> None:
        self._history = history or _History()
        self._version = self._history.latest

    def __getitem__(self, key: Key) -> Value:
        changes = self._history.changes[key]
        count = bisect_right(changes, self._version, key=itemgetter(0))
        if not count or (value := changes[count - 1][1]) is None:
            raise KeyError(key)
        return value

    def __iter__(self) -> Iterator[Key]:
        return iter([key for key in self._history.changes if key in self])

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return any(key in self for key in self._history.changes)

    def changing(self, changes: Mapping[Key, Value | None]) -> "VersionedDict[Key, Value]":
        """A new version with these changes. The value None removes a key."""
        history = (self if self._version == self._history.latest else self.without_history())._history
        history.latest += 1
        for key, value in changes.items():
            history.changes.setdefault(key, []).append((history.latest, value))
        return VersionedDict(history)

    def without_history(self) -> "VersionedDict[Key, Value]":
        """An equal mapping with a history of its own, so that the values of other versions can be freed."""
        return VersionedDict[Key, Value]().changing(self)
