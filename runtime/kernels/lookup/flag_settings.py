"""What flag diacritics do to the settings of their features.

A *setting* says what each feature holds. `after(setting, flag)` gives the next setting, and knows both by number.
With the flags 0 = @P.Case.Nom@ and 1 = @R.Case.Nom@:

    after(0, 1) == -1    nothing is set, so the requirement fails
    after(0, 0) == 1     a new setting, in which Case is Nom
    after(1, 1) == 1     the requirement holds, and changes nothing
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Operation
from cython.cimports.libc.limits import INT_MIN
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.hashing import Interner, PairMap


class FlagSettings:
    """Numbers the settings of all features as they are met; setting 0 has every feature unset.

    A flag is (operator letter, feature, value), where an empty value means that none is written.
    The letter d is foma's reading of a D with a value; see `flags_in` in `nets/symbols.py`.
    A feature holds 0 if it is unset, v if it is set to the value numbered v, and -v if set to anything but v.
    """

    if TYPE_CHECKING:
        operations: vector[Operation]  # for an E flag, `value` is the feature to compare with
        values: vector[int]  # what each feature holds in the setting that was last unpacked
        settings: Interner
        known: PairMap

    def __init__(self, flags: Iterable[tuple[str, str, str]]) -> None:
        features: dict[str, int] = {}
        values = {"": 0}
        for letter, feature, value in flags:
            number = features.setdefault(feature, len(features))
            names = features if letter == "E" else values
            self.operations.push_back(Operation(ord(letter), number, names.setdefault(value, len(names))))
        self.values.resize(len(features))
        self.forget()

    def forget(self) -> None:
        self.values.assign(self.values.size(), 0)
        self.settings = Interner()
        self.settings.intern(cython.address(self.values))
        self.known = PairMap()

    def unpack(self, setting: cython.int) -> None:
        """Fill `values` from a setting."""
        at: cython.size_t
        for at in range(self.values.size()):
            self.values[at] = self.settings.pool[self.settings.starts[setting] + at]

    def outcome(self, flag: cython.int, held: cython.int) -> cython.int:
        """What the flag's feature holds after it, or INT_MIN if the flag fails. Not for E flags."""
        letter: cython.Py_UCS4 = self.operations[flag].letter
        value: cython.int = self.operations[flag].value
        passes: cython.bint = True
        if letter == "R":
            passes = held == value if value else held != 0
        elif letter == "D":
            passes = held != value if value else held == 0
        elif letter == "d":
            passes = held == -value or (held >= 0 and held != value)
        elif letter == "U":
            passes = held == 0 or held == value or (held < 0 and held != -value)
            held = value
        else:
            held = value if letter == "P" else -value if letter == "N" else 0
        return held if passes else INT_MIN

    def after(self, setting: cython.int, flag: cython.int) -> cython.int:
        """The setting after the flag of that number, or -1 if the flag fails."""
        found: cython.int = self.known.get(setting, flag)
        if found >= 0:
            return found - 1
        if not (0 <= flag < cython.cast(cython.int, self.operations.size()) and 0 <= setting < self.settings.size):
            raise IndexError("no such flag or setting")
        self.unpack(setting)
        operation: Operation = self.operations[flag]
        if operation.letter == ord("E"):
            found = setting if self.values[operation.feature] == self.values[operation.value] else -1
        else:
            held: cython.int = self.outcome(flag, self.values[operation.feature])
            self.values[operation.feature] = held
            found = -1 if held == INT_MIN else self.settings.intern(cython.address(self.values))
        self.known.setdefault(setting, flag, found + 1)
        return found
