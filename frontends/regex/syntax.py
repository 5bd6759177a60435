"""The syntax tree of a Xerox regular expression.

    a | b:c*    is    Operation(UNION, (Symbol a, Operation(REPEAT, (Operation(CROSS, (Symbol b, Symbol c)),))))

The calculus has the leaves `Symbol` and `Insertion`; twolc puts leaves of its own under the same operations.
"""

import re
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import Any, Generic, NamedTuple, TypeVar

from lexfst.frontends.tokens import Token, check_depth
from lexfst.runtime.plumbing import limits

Leaf = TypeVar("Leaf")

POWER = r"\^[ \t]*(?:\{\s*[0-9]+\s*(?:,\s*[0-9]+\s*)?\}|[<>][ \t]*[0-9]+|[0-9]+(?:,[0-9]+)?)"
NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
HEAVIEST = 1e30  # so that sums of weights stay finite in 32 bits


class Op(Enum):
    CONCAT = "concatenation"
    UNION = "|"
    INTERSECT = "&"
    MINUS = "-"
    UPPER_PRIORITY = ".P."
    LOWER_PRIORITY = ".p."
    UPPER_MINUS = ".-u."
    LOWER_MINUS = ".-l."
    IGNORE = "/"
    IGNORE_INSIDE = "./."
    RIGHT_QUOTIENT = "///"
    LEFT_QUOTIENT = "\\\\\\"
    SHUFFLE_QUOTIENT = "/\\/"
    SHUFFLE = "<>"
    BEFORE = "<"
    AFTER = ">"
    REPEAT = "^"
    COMPLEMENT = "~"
    TERM_COMPLEMENT = "\\"
    CONTAIN = "$"
    CONTAIN_ONE = "$."
    CONTAIN_AT_MOST_ONE = "$?"
    CROSS = ".x."
    COMPOSE = ".o."
    LENIENT = ".O."
    MERGE_RIGHT = ".m>."
    MERGE_LEFT = ".<m."
    INVERT = ".i"
    UPPER = ".u"
    LOWER = ".l"
    REVERSE = ".r"
    ELIMINATE_FLAGS = ".f"
    WEIGHT = "::"
    SUBSTITUTE = "`"  # the operands are the net, the old symbol, and the new ones
    SUBSTITUTE_PAIR = "`:"  # the net, the two symbols of the old pair, and those of the new
    CALL = "call"  # the arguments; `name` is the function's
    RESTRICT = "=>"  # the centre, then CONTEXTs
    REPLACE = "replacement"  # RULEs in parallel
    # The rest are parts of rules, and have no net of their own.
    RULE = "rule"  # MAPPINGs, then CONTEXTs; `name` is the context mark
    MAPPING = "mapping"  # A and B; or A, P and S for markup; or one ready-made relation. `name` is the arrow
    DOTTED = "[. .]"
    CONTEXT = "_"  # the left and the right half; an absent one is an empty CONCAT


COMPOSING = frozenset(
    [
        *(Op.UPPER_PRIORITY, Op.LOWER_PRIORITY, Op.UPPER_MINUS, Op.LOWER_MINUS, Op.LENIENT),
        *(Op.RIGHT_QUOTIENT, Op.LEFT_QUOTIENT, Op.SHUFFLE_QUOTIENT, Op.CALL),
    ]
)
"""The operators that are defined through composition, and so may depend on how that treats flags."""
COMPLEMENTING = frozenset([Op.COMPLEMENT, Op.CONTAIN_ONE, Op.CONTAIN_AT_MOST_ONE, Op.BEFORE, Op.AFTER, Op.RESTRICT])
"""The operators that are defined by taking strings away from `?*`."""


class Operation(NamedTuple, Generic[Leaf]):
    """A binary operator takes any number of operands and groups to the left; `*`, `+` and `( )` are REPEATs."""

    op: Op
    operands: tuple["Operation[Leaf] | Leaf", ...]
    token: Token
    depth: int
    least: int = 0
    most: int | None = None
    weight: float = 0.0
    name: str = ""


class Symbol(NamedTuple):
    """`name` is None for `?`. Only a `plain` symbol, one that is in no quotes or braces, can name a definition."""

    name: str | None
    plain: bool
    token: Token


class Insertion(NamedTuple):
    """`@"file"`, or `@txt"file"` and the like. `kind` is bin, txt, stxt, pl or re."""

    file: str
    token: Token
    kind: str = "bin"


Node = Operation[Symbol | Insertion]
Regex = Node | Symbol | Insertion


def operation(op: Op, operands: Sequence[Operation[Leaf] | Leaf], token: Token, **details: Any) -> Operation[Leaf]:
    """Make an operation, and refuse it if it is nested deeper than the limit allows."""
    depth = 1 + max([operand.depth for operand in operands if isinstance(operand, Operation)], default=0)
    check_depth(depth, token)
    return Operation(op, tuple(operands), token, depth, **details)


def repetition(tree: Operation[Leaf] | Leaf, token: Token) -> Operation[Leaf]:
    """The tree with `*`, `+` or a POWER after it."""
    if token.text in ("*", "+"):
        return operation(Op.REPEAT, [tree], token, least=int(token.text == "+"))
    numbers = [int(digits[:12]) for digits in re.findall("[0-9]+", token.text)]
    if max(numbers) > limits.current().repeat:
        raise limits.refusal("repeat", f"the repetition {token.text}", token.place())
    least, most = numbers[0], numbers[-1]
    if least > most:
        raise token.error(f"the bounds of {token.text} are the wrong way round")
    if "<" in token.text:
        return operation(Op.REPEAT, [tree], token, most=most - 1)
    if ">" in token.text:
        return operation(Op.REPEAT, [tree], token, least=least + 1)
    return operation(Op.REPEAT, [tree], token, least=least, most=most)


def read_weight(text: str, token: Token) -> float:
    weight = float(text)
    if abs(weight) > HEAVIEST:
        raise token.error(f"the weight {text} is too large")
    return weight


def leaves(tree: Operation[Leaf] | Leaf) -> Iterator[Leaf]:
    """The leaves, from left to right."""
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, Operation):
            stack += reversed(node.operands)
        else:
            yield node


def operations(tree: Operation[Leaf] | Leaf) -> Iterator[Operation[Leaf]]:
    """The operations, each before those inside it."""
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, Operation):
            stack += reversed(node.operands)
            yield node


def leaves_of(regex: Regex) -> Iterator[Symbol | Insertion]:
    """`leaves`, for a type checker that cannot tell what the leaves of a `Regex` are."""
    return leaves(regex)


def operations_of(regex: Regex) -> Iterator[Node]:
    """`operations`, typed for a `Regex` as `leaves_of` is."""
    return operations(regex)


def is_pair_of_symbols(node: Node) -> bool:
    """Whether a cross product has just a symbol or a name on each side."""
    return all(isinstance(operand, Symbol) for operand in node.operands)


def first_token(tree: Regex) -> Token:
    """The leftmost token in the tree. The tree keeps no token for an opening `[`."""
    token = tree.token
    while isinstance(tree, Operation) and tree.operands:
        tree = tree.operands[0]
        if tree.token.offset < token.offset:
            token = tree.token
    return token


def fingerprint(tree: Regex) -> str:
    """A text that is equal for trees that differ only in layout and comments."""
    parts: list[object] = []
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, Operation):
            parts.append((node.op.value, len(node.operands), node.least, node.most, node.weight, node.name))
            stack += node.operands
        else:
            parts.append((node.name, node.plain) if isinstance(node, Symbol) else (node.file, node.kind))
    return repr(parts)
