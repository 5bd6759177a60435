"""What flag diacritics do to the settings of their features."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.plain import Operation
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.hashing import Interner, PairMap


class FlagStates:
    """Numbers the settings of all features as they are met; setting 0 has every feature unset.

    A flag is (operator letter, feature, value), where an empty value means that none is written.
    """

    if TYPE_CHECKING:
        operations: vector[Operation]
        values: vector[int]  # for each feature: 0 if unset, v if set to v, -v if set to anything but v
        settings: Interner
        known: PairMap

    def __init__(self, flags: Iterable[tuple[str, str, str]]) -> None:
        features: dict[str, int] = {}
        values = {"": 0}
        for letter, feature, value in flags:
            number = features.setdefault(feature, len(features))
            self.operations.push_back(Operation(ord(letter), number, values.setdefault(value, len(values))))
        self.values.resize(len(features))
        self.forget()

    def forget(self) -> None:
        self.values.assign(self.values.size(), 0)
        self.settings = Interner()
        self.settings.intern(cython.address(self.values))
        self.known = PairMap()

    def after(self, setting: cython.int, flag: cython.int) -> cython.int:
        """The setting after the flag of that number, or -1 if the flag fails."""
        found: cython.int = self.known.get(setting, flag)
        if found >= 0:
            return found - 1
        if not (0 <= flag < cython.cast(cython.int, self.operations.size()) and 0 <= setting < self.settings.size):
            raise IndexError("no such flag or setting")
        at: cython.size_t
        for at in range(self.values.size()):
            self.values[at] = self.settings.pool[self.settings.starts[setting] + at]
        letter: cython.Py_UCS4 = self.operations[flag].letter
        value: cython.int = self.operations[flag].value
        held: cython.int = self.values[self.operations[flag].feature]
        passes: cython.bint = True
        if letter == "R":
            passes = held == value if value else held != 0
        elif letter == "D":
            passes = held != value if value else held == 0
        elif letter == "U":
            passes = held == 0 or held == value or (held < 0 and held != -value)
            held = value
        else:
            held = value if letter == "P" else -value if letter == "N" else 0
        self.values[self.operations[flag].feature] = held
        found = self.settings.intern(cython.address(self.values)) if passes else -1
        self.known.setdefault(setting, flag, found + 1)
        return found
