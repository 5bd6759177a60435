"""Parser of SFST programs, with SFST's own precedence (see docs/sfst.md)."""

from lexfst.frontends.sfst.syntax import (
    Context,
    Expression,
    Operation,
    Pairs,
    Range,
    Reference,
    Replacement,
    Restriction,
    Statement,
    Strings,
    TwoLevel,
)
from lexfst.frontends.tokens import END, Cursor, Token, check_depth
from lexfst.runtime.plumbing.diagnostics import LexfstError, Problems

_ALL, _INSERT, _RULE, _PREFIX = 0, 1, 2, 7
_LEVELS = {"<<": _INSERT, "arrow": _RULE, "replace": _RULE, "||": 3, "|": 4, "-": 5, "&": 6}
_PREFIXES = ("!", "^", "_")
_RANGES = ("char", "tag", "[", ".")
_STARTERS = frozenset([*_PREFIXES, *_RANGES, "^_", "{", "(", "variable", "file", "net"])
_LITERAL_IN_RANGE = frozenset(".!?{}()&|*+:,=_^")
_QUOTE = "To use an operator as a symbol, put \\ before it; to go on in the next line, end this one with \\."


def parse_sfst(tokens: list[Token]) -> list[Statement]:
    return _Parser(tokens).program()


class _Parser(Cursor):
    def program(self) -> list[Statement]:
        statements: list[Statement] = []
        problems = Problems()
        while self.token.kind != END:
            if self.accept("\n"):
                continue
            try:
                if statements and statements[-1].target is None:
                    result = statements.pop().value.token
                    raise result.error("only the last expression of a program may stand alone", _QUOTE)
                statement = self.statement()
                if self.token.kind not in ("\n", END):
                    raise self.unexpected("an operator or the end of the line", _QUOTE)
                statements.append(statement)
            except LexfstError as failure:
                problems.add(failure)
                while self.token.kind not in ("\n", END):
                    self.advance()
        problems.check()
        if not statements or statements[-1].target is not None:
            raise self.token.error("the program has no result", "End it with an expression on a line of its own.")
        return statements

    def statement(self) -> Statement:
        if self.token.kind == "alphabet":
            return Statement(self.advance(), self.expression(_ALL))
        if self.token.kind in ("variable", "set") and self.peek().kind == "=":
            target, equals = self.advance(), self.advance()
            return Statement(target, self.members(equals) if target.kind == "set" else self.expression(_ALL))
        value = self.expression(_ALL)
        if not self.accept(">>"):
            return Statement(None, value)
        if self.token.kind != "file":
            raise self.unexpected("a file name in double quotes")
        return Statement(self.advance(), value)

    def expression(self, floor: int) -> Expression:
        """Read on for as long as operators bind more tightly than `floor`. Juxtaposition always does."""
        with self.nested():
            parts, wrapped = [self.operand()], 0
            while True:
                token, kind = self.token, self.token.kind
                if kind in _PREFIXES and floor >= _PREFIX and len(parts) == 1:
                    break
                if kind in ("*", "+", "?"):
                    parts[-1] = Operation(self.advance(), kind, [parts[-1]])
                elif kind in ("^", "_") and self.peek().kind == "arrow":
                    self.advance()
                    parts[-1] = Restriction(self.advance(), kind, parts[-1], self.contexts())
                elif kind in _STARTERS:
                    operand = self.operand(parts[-1])
                    if isinstance(operand, TwoLevel) and operand.context.left is parts[-1]:
                        parts[-1] = operand
                    else:
                        parts.append(operand)
                        wrapped = -1
                elif _LEVELS.get(kind, _ALL) > floor:
                    parts = [self.infix(_joined(parts))]
                else:
                    break
                wrapped += 1
                check_depth(wrapped, token)
        return _joined(parts)

    def infix(self, left: Expression) -> Expression:
        token = self.advance()
        if token.kind == "arrow":
            return Restriction(token, "", left, self.contexts())
        if token.kind == "replace":
            return self.replacement(token, left)
        if token.kind == "<<":
            upper = self.single()
            return Operation(token, "<<", [left, Pairs(token, upper, self.single() if self.accept(":") else None)])
        operands = [left, self.expression(_LEVELS[token.kind])]
        while self.accept(token.kind):
            operands.append(self.expression(_LEVELS[token.kind]))
        return Operation(token, token.kind, operands)

    def operand(self, before: Expression | None = None) -> Expression:
        """`before` becomes the left context if the operand turns out to be a two-level rule."""
        token = self.token
        if token.kind in _RANGES:
            upper = self.range()
            if self.token.kind == "arrow":
                arrow, centre = self.advance(), Pairs(token, upper, self.range())
                return TwoLevel(arrow, centre, Context(before, self.optional(_RULE)))
            if not self.accept(":"):
                return Pairs(token, upper, None)
            return (
                Strings(token, [upper], self.string())
                if self.token.kind == "{"
                else Pairs(token, upper, self.range())
            )
        if token.kind == "{":
            string = self.string()
            self.expect(":", "Braces are one side of a pair, as in {ab}:{c}. Group with parentheses.")
            return Strings(token, string, self.string() if self.token.kind == "{" else [self.range()])
        if token.kind not in _STARTERS:
            raise self.unexpected("an expression", f"Write [{token.text}]." if token.kind == "set" else _QUOTE)
        self.advance()
        if token.kind == "(":
            inner = self.expression(_ALL)
            self.close(token, ")")
            return inner
        if token.kind in ("variable", "file", "net"):
            return Reference(token)
        return Operation(token, token.kind, [self.expression(_ALL if token.kind == "^_" else _PREFIX)])

    def optional(self, floor: int) -> Expression | None:
        return self.expression(floor) if self.token.kind in _STARTERS else None

    def single(self) -> Range:
        if self.token.kind not in ("char", "tag"):
            raise self.unexpected("a symbol", _QUOTE)
        return Range(self.token, (self.advance(),))

    def range(self) -> Range:
        token = self.token
        if self.accept("."):
            return Range(token, ())
        if not self.accept("["):
            return self.single()
        negated = self.accept("^") is not None
        members = self.members(token)
        self.close(token, "]")
        return members._replace(negated=negated)

    def members(self, opener: Token) -> Range:
        items: list[Token | tuple[Token, Token]] = []
        while self.token.kind in ("char", "tag", "set") or self.token.kind in _LITERAL_IN_RANGE:
            first = self.advance()
            if first.kind not in ("tag", "set") and self.accept("-"):
                if self.token.kind != "char" and self.token.kind not in _LITERAL_IN_RANGE:
                    raise self.unexpected("the last character of the span", _QUOTE)
                items.append((first, self.advance()))
            else:
                items.append(first)
            if first.text.startswith("#=") and (len(items) > 1 or self.token.kind != "]"):
                raise first.error(f"{first.text} must be alone in its brackets")
        if not items:
            raise self.unexpected("a symbol", _QUOTE)
        return Range(opener, tuple(items))

    def string(self) -> list[Range]:
        opener, ranges = self.advance(), []
        while self.token.kind in _RANGES:
            ranges.append(self.range())
        self.close(opener, "}")
        return ranges

    def replacement(self, token: Token, centre: Expression) -> Replacement:
        optional = self.accept("?") is not None
        if self.token.kind == "(" and self.peek().kind == ")":
            self.seek(self.position + 2)
            return Replacement(token, optional, centre, None)
        contexts = self.contexts()
        if len(contexts) > 1:
            raise token.error("a replace rule takes one context", "Compose one rule for each context with ||.")
        return Replacement(token, optional, centre, contexts[0])

    def contexts(self) -> list[Context]:
        opener = self.advance() if self.encloses_contexts() else None
        found: list[Context] = []
        while not found or self.accept(","):
            left = self.optional(_ALL)
            place = self.expect("__", "A context is (LEFT __ RIGHT).")
            found.append(Context(left, self.optional(_ALL)))
            if found[-1] == (None, None):
                raise place.error(
                    "a context needs at least one side", "Write () for a rule that applies everywhere."
                )
        if opener:
            self.close(opener, ")")
        return found

    def encloses_contexts(self) -> bool:
        """Whether a parenthesis here holds the `__`, and so does not just begin the left context."""
        depth, in_range = 0, False
        for position in range(self.position, len(self.tokens)) if self.token.kind == "(" else ():
            kind = self.tokens[position].kind
            in_range = kind == "[" or (in_range and kind != "]")
            depth += 0 if in_range else {"(": 1, ")": -1}.get(kind, 0)
            if depth == 0 or kind == "\n" or (kind, depth) == ("__", 1):
                return kind == "__"
        return False


def _joined(parts: list[Expression]) -> Expression:
    return parts[0] if len(parts) == 1 else Operation(parts[0].token, "", parts)
