"""Random pmatch scripts, and what they mean, worked out by trying every way through an expression.

An expression is a tuple such as ("cat", left, right). `script` writes it out, and `tokens` is the model of the
matcher. It shares no code with the product.
"""

from typing import NamedTuple

LETTERS = "ab "
_DEEPEST_CALL = 9  # more than a text is long


def expression(rng, depth, calls=(), in_context=False):
    """It reads at least one symbol, if it is the body of a loop or stands after a call."""
    if depth == 0 or rng.random() < 0.15:
        kind = rng.choice(["letter"] * 4 + ["pair", "any", "list", "exc"] + ["call"] * 2 * bool(calls))
        return kind, rng.choice(calls if kind == "call" else LETTERS), rng.choice(["x", "y", ""])
    inner, other = (expression(rng, depth - 1, calls, in_context) for _ in range(2))
    kinds = ["cat", "cat", "cat", "or", "or", "plus", "optional"]
    kind = rng.choice(
        kinds if in_context else [*kinds, "weight", "flag", "flag", "context", "context", "tag", "write"]
    )
    if kind == "context":
        tested = ("edge",) if rng.random() < 0.2 else expression(rng, 1, in_context=True)
        return "scope", ("cat", inner, ("context", rng.choice(["LC", "RC", "NLC", "NRC"]), tested))
    if kind == "tag":
        return "scope", ("cat", inner, ("tag", rng.choice("TU")))
    if kind == "flag":
        return "cat", ("flag", rng.choice("PRD"), rng.choice("12")), inner
    if kind == "write":
        return "cat", inner, ("write", rng.choice("xy"))
    if kind == "optional":
        return "cat", inner, ("or", other, ("cat",))
    return (
        (kind, inner, rng.choice([1, 2, 4])) if kind == "weight" else (kind, inner, other)[: 2 + (kind != "plus")]
    )


def grammar(rng):
    """Definitions by name. `N` may call itself first of all."""
    recursive = "cat", ("call", "N", ""), expression(rng, 1)
    return {
        "TOP": expression(rng, 3, ("M", "N")),
        "M": expression(rng, 2),
        "N": ("or", expression(rng, 1), recursive) if rng.random() < 0.5 else expression(rng, 2, ("M",)),
    }


def written(node):
    match node:
        case ("letter", letter, _):
            return f"{{{letter}}}"
        case ("pair", letter, output):
            return f"[{{{letter}}}:{output or 0}]"
        case ("any", *_):
            return "?"
        case ("list" | "exc", letter, _):
            return f"{'Lst' if node[0] == 'list' else 'Exc'}({{{letter}b}})"
        case ("call", name, _):
            return f"Ins({name})"
        case ("edge",):
            return "#"
        case ("cat" | "or", *parts):
            return "[" + (" " if node[0] == "cat" else " | ").join(map(written, parts)) + "]"
        case ("plus", inner):
            return f"[[{written(inner)}]+]"
        case ("weight", inner, weight):
            return f"[[{written(inner)}]::{weight}]"
        case ("flag", operator, value):
            return f'"@{operator}.F.{value}@"'
        case ("write", output):
            return f"[0:{output}]"
        case ("tag", name):
            return f"EndTag({name})"
        case ("context", kind, inner):
            return f"{kind}({written(inner)})"
        case ("scope", inner):
            return f"Define({written(inner)})"


def script(definitions):
    lines = [f"Define {name} {written(body)} ;" for name, body in definitions.items()]
    return "\n".join(["set need-separators off", *lines, ""])


class Way(NamedTuple):
    position: int
    output: str = ""
    weight: int = 0
    flag: str = ""
    tag: str = ""


def ways(node, way, text, definitions, scope=0, depth=0):
    """Each way to go on from `way` through the node. The text has a $ at each edge."""

    def through(inner, start):
        return ways(inner, start, text, definitions, scope, depth)

    char = text[way.position : way.position + 1]
    reads = way._replace(position=way.position + 1, output=way.output + char)
    match node:
        case ("letter", letter, _):
            return {reads} if char == letter else set()
        case ("pair", letter, output):
            return {reads._replace(output=way.output + output)} if char == letter else set()
        case ("any", *_):
            return {reads} if char not in "$" else set()
        case ("list" | "exc", letter, _):
            return {reads} if char not in "$" and (char in letter + "b") == (node[0] == "list") else set()
        case ("edge",):
            return {reads} if char == "$" else set()
        case ("call", name, _) if depth < _DEEPEST_CALL:
            called = ways(definitions[name], way._replace(flag=""), text, definitions, scope, depth + 1)
            return {end._replace(flag=way.flag) for end in called}
        case ("cat", *parts):
            found = {way}
            for part in parts:
                found = {end for start in found for end in through(part, start)}
            return found
        case ("or", left, right):
            return through(left, way) | through(right, way)
        case ("plus", inner):
            found, latest = set(), {way}
            while latest := {end for start in latest for end in through(inner, start)} - found:
                found |= latest
            return found
        case ("weight", inner, weight):
            return through(inner, way._replace(weight=way.weight + weight))
        case ("flag", "P", value):
            return {way._replace(flag=value)}
        case ("flag", operator, value):
            return {way} if (way.flag == value) == (operator == "R") else set()
        case ("write", output):
            return {way._replace(output=way.output + output)}
        case ("tag", name):
            return {way._replace(tag=name)}
        case ("scope", inner):
            return ways(inner, way, text, definitions, way.position, depth)
        case ("context", kind, inner):
            if kind.endswith("RC"):
                holds = bool(through(inner, way))
            else:
                holds = any(end.position == scope for at in range(scope + 1) for end in through(inner, Way(at)))
            return {way} if holds != kind.startswith("N") else set()
    return set()


def tokens(definitions, text):
    """The start and end of each token, and the least weight of each (output, tag) that is not empty."""
    padded, position, found = f"${text}$", 1, []
    while position <= len(text):
        ends = ways(definitions["TOP"], Way(position), padded, definitions, position)
        end = max((way.position for way in ends), default=position)
        if end > position:
            longest = sorted(
                (way for way in ends if way.position == end and way.output), key=lambda way: -way.weight
            )
            found.append((position - 1, end - 1, {(way.output, way.tag): way.weight for way in longest}))
        position = max(end, position + 1)
    return found
