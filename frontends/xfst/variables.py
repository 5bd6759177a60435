"""The variables of `set` and `show`."""

import re
from collections.abc import Mapping

from lexfst.frontends.tokens import Token

Value = bool | int | str
Variables = Mapping[str, Value]

DEFAULTS: Variables = {
    # These change nets.
    "flag-is-epsilon": False,
    "harmonize-flags": False,
    "xerox-composition": True,
    "lexc-align": False,
    "retokenize": True,
    "name-nets": False,
    "att-epsilon": "@0@",
    # These change what is printed.
    "obey-flags": True,
    "show-flags": False,
    "print-pairs": False,
    "print-space": False,
    "print-weight": False,
    "precision": 5,
    "lookup-cycle-cutoff": 5,
    "print-words-cycle-cutoff": 5,
    # These say when to stop.
    "assert": False,
    "quit-on-fail": False,
}

# Other xfsts' choices of algorithm, of chatter, and for commands that lexfst lacks. No word depends on them.
IGNORED = frozenset(
    """char-encoding compose-tristate copyright-owner directory encode-weights hopcroft-min lexc-minimize-flags
    lexc-rename-flags lexc-with-flags med-cutoff med-limit minimal print-foma-sigma print-sigma quote-special
    random-seed recode-cp1252 sort-arcs use-timer verbose""".split()  # noqa: SIM905
)
ONLY_OFF = frozenset(["recursive-define", "maximum-weight"])

_SWITCH = {"on": True, "1": True, "true": True, "off": False, "0": False, "false": False}
_LARGEST = 99


def read_value(name: str, value: Token) -> Value:
    """The value for a variable of DEFAULTS."""
    default = DEFAULTS[name]
    if isinstance(default, bool):
        if value.text.lower() not in _SWITCH:
            raise value.unexpected("ON or OFF")
        return _SWITCH[value.text.lower()]
    if isinstance(default, int):
        if not re.fullmatch("[0-9]+", value.text) or int(value.text[:9]) > _LARGEST:
            raise value.unexpected(f"a number from 0 to {_LARGEST}")
        return int(value.text)
    return value.text


def shown(value: Value) -> str:
    return ("ON" if value else "OFF") if isinstance(value, bool) else str(value)
