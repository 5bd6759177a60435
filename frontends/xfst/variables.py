"""The variables of `set` and `show`."""

import re
from collections.abc import Mapping

from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.conventions import Conventions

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
    "med-cutoff": 15,
    "med-limit": 3,
    "verbose": False,
    # These say when to stop.
    "assert": False,
    "quit-on-fail": False,
}

# In other xfsts these choose algorithms or messages, or serve commands that lexfst lacks. No word depends on them.
# They take any value, which is kept as text for `show`.
IGNORED: Variables = {
    **dict.fromkeys(["compose-tristate", "directory", "encode-weights", "quote-special", "recode-cp1252"], "OFF"),
    **dict.fromkeys(["lexc-minimize-flags", "lexc-rename-flags", "lexc-with-flags"], "OFF"),
    **dict.fromkeys(["print-foma-sigma", "print-sigma", "use-timer", "recursive-define", "maximum-weight"], "OFF"),
    **dict.fromkeys(["hopcroft-min", "minimal", "random-seed", "sort-arcs"], "ON"),
    "char-encoding": "UTF-8",
    "copyright-owner": "",
}
ONLY_OFF = frozenset(["recursive-define", "maximum-weight"])

_SWITCH = {"on": True, "1": True, "true": True, "off": False, "0": False, "false": False}
_ON_NETS = ("flag-is-epsilon", "harmonize-flags", "xerox-composition", "lexc-align")
_LARGEST = 99


def full_name(spelling: str, conventions: Conventions) -> str | None:
    """The variable that a script means."""
    if spelling in DEFAULTS or spelling in IGNORED:
        return spelling
    if letters := conventions.variable_letters:
        known = (name for name in [*DEFAULTS, *IGNORED] if name not in conventions.lacks_variables)
        return next((name for name in known if name[:letters] == spelling[:letters]), None)
    return conventions.variable_spellings.get(spelling)


def read_value(name: str, spelling: Token, value: Token) -> Value:
    default = DEFAULTS.get(name)
    if name in ONLY_OFF and _SWITCH.get(value.text.lower(), True):
        raise spelling.error(f"the variable {name} is not supported, except as OFF")
    if isinstance(default, bool):
        if value.text.lower() not in _SWITCH:
            raise value.unexpected("ON or OFF")
        return _SWITCH[value.text.lower()]
    if isinstance(default, int):
        if not re.fullmatch("[0-9]+", value.text) or int(value.text[:9]) > _LARGEST:
            raise value.unexpected(f"a number from 0 to {_LARGEST}")
        return int(value.text)
    return value.text


def is_heeded(name: str, value: str, conventions: Conventions) -> bool:
    """Whether the setting has an effect in the dialect. foma and HFST ignore a value such as lower-case `on`."""
    is_odd = conventions.switch_values is not None and value not in conventions.switch_values
    return name not in conventions.lacks_variables and not (is_odd and isinstance(DEFAULTS.get(name), bool))


def effect_on_nets(spelling: str, value: str, variables: Variables, conventions: Conventions) -> str | None:
    """What a setting changes in the making of nets, in a form that is only for comparing dialects."""
    name = full_name(spelling, conventions)
    if (
        name not in _ON_NETS
        or not is_heeded(name, value, conventions)
        or _SWITCH.get(value.lower()) == variables[name]
    ):
        return None
    return f"{name}, renaming" if name == "harmonize-flags" and conventions.harmonizing_renames else name


def shown(value: Value) -> str:
    return ("ON" if value else "OFF") if isinstance(value, bool) else str(value)
