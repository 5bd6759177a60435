"""A stack and a mapping that are never changed. A changed copy shares its parts, so it takes no time or memory.

A script's state is kept after every command, and with tuples and dicts n definitions would cost n squared.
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
        self.changes: dict[Key, list[tuple[int, Value | None]]] = {}  # the version and the value of each


class Table(Mapping[Key, Value]):
    """One version in a history of changes, which it shares with the tables that it was made from."""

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

    def changing(self, changes: Mapping[Key, Value | None]) -> "Table[Key, Value]":
        """None removes a key."""
        history = (self if self._version == self._history.latest else self.alone())._history
        history.latest += 1
        for key, value in changes.items():
            history.changes.setdefault(key, []).append((history.latest, value))
        return Table(history)

    def alone(self) -> "Table[Key, Value]":
        """An equal table, which keeps no value of another version alive."""
        return Table[Key, Value]().changing(self)
