"""The statements of a pmatch script. Their expressions are trees of the calculus, which `regex/syntax.py` defines.

What only pmatch has is a call there: `LC(a)` is an `Op.CALL` with the name "LC", and `Alpha` one with no operands.
"""

from typing import NamedTuple

from lexfst.frontends.regex.syntax import Regex
from lexfst.frontends.tokens import Token

SETS = ("Alpha", "UppercaseAlpha", "LowercaseAlpha", "Num", "Punct", "Whitespace")
CONTEXTS = ("LC", "RC", "NLC", "NRC")
CASINGS = ("UpCase", "DownCase", "OptUpCase", "OptDownCase", "AnyCase", "Cap", "OptCap")
OF_A_NAME = ("EndTag", "Capture", "Counter", "Ins", "Lit")  # the operand is a word, and no expression
SCOPE = "Define"
TERM_COMPLEMENT = "\\"
# The built-in functions, with the least and the most operands. None is no bound.
BUILT_IN: dict[str, tuple[int, int | None]] = {
    **dict.fromkeys(SETS, (0, 0)),
    **dict.fromkeys([*CONTEXTS, *OF_A_NAME, SCOPE, TERM_COMPLEMENT, "Lst", "Exc", "Sigma"], (1, 1)),
    **dict.fromkeys(CASINGS, (1, 2)),
    **dict.fromkeys(["OR", "AND", "Explode", "Implode"], (1, None)),
    "Interpolate": (3, None),
    "Uncompose": (3, 3),
}


class Definition(NamedTuple):
    """`Define NAME ... ;`, and the other statements that give a name. `regex` gives the name TOP."""

    name: str
    token: Token
    body: Regex
    parameters: tuple[str, ...] | None = None  # of a function
    is_called: bool = False  # by DefIns: each use of the name is an Ins


class Setting(NamedTuple):
    """`set VARIABLE VALUE`."""

    variable: str
    value: Token


Statement = Definition | Setting
