"""The syntax tree of a Xerox regular expression. Its leaves belong to the language that embeds it."""

from collections.abc import Iterator
from enum import Enum
from typing import Generic, NamedTuple, TypeVar

from lexfst.frontends.tokens import Token

Leaf = TypeVar("Leaf")


class Op(Enum):
    CONCAT = "concatenation"
    UNION = "|"
    INTERSECT = "&"
    MINUS = "-"
    IGNORE = "/"
    REPEAT = "^"
    COMPLEMENT = "~"
    TERM_COMPLEMENT = "\\"
    CONTAIN = "$"
    CONTAIN_ONE = "$."
    CONTAIN_AT_MOST_ONE = "$?"
    CROSS = ".x."
    COMPOSE = ".o."
    INVERT = ".i"
    UPPER = ".u"
    LOWER = ".l"
    REVERSE = ".r"
    WEIGHT = "::"


class Operation(NamedTuple, Generic[Leaf]):
    """A binary operator takes any number of operands and groups to the left; `*`, `+` and `( )` are REPEATs."""

    op: Op
    operands: tuple["Operation[Leaf] | Leaf", ...]
    token: Token
    depth: int
    least: int = 0
    most: int | None = None
    weight: float = 0.0


def leaves(tree: Operation[Leaf] | Leaf) -> Iterator[Leaf]:
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, Operation):
            stack += reversed(node.operands)
        else:
            yield node
