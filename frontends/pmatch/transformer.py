"""The transformer of pmatch.lark. It inherits the rules that pmatch has in common with the calculus."""

import re
from collections.abc import Iterator
from typing import Any

from lexfst.frontends.pmatch import syntax
from lexfst.frontends.pmatch.syntax import Definition, Setting, Statement
from lexfst.frontends.regex.syntax import (
    Insertion,
    Op,
    Operation,
    Regex,
    Symbol,
    operation,
    operations_of,
    read_weight,
)
from lexfst.frontends.regex.transformer import TreeBuilder
from lexfst.frontends.tokens import Token, unescape
from lexfst.runtime.nets import pmatch_symbols as control
from lexfst.runtime.nets.patterns import TOP
from lexfst.runtime.nets.symbols import EMPTY, OTHER, SAME
from lexfst.runtime.plumbing import limits

_CODE = r"\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}"
_RANGE = re.compile(rf"({_CODE}|.)-({_CODE}|.)")
_ESCAPE = re.compile(rf"{_CODE}|\\x[0-9a-fA-F]{{1,2}}|\\.", re.DOTALL)
_CONTROLS = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
_NEEDING_A_SCOPE = ("EndTag", "Capture", *syntax.CONTEXTS)
_SYMBOLS_AN_EXPANSION = 3  # by default, ranges may then have about as many symbols as an archive can hold


def _call(name: str, operands: list[Regex], token: Token) -> Regex:
    return operation(Op.CALL, operands, token, name=name)


def _symbol(name: str, token: Token) -> Symbol:
    return Symbol(None if name in (OTHER, SAME) else name, False, token)


def _word(token: Token) -> str:
    """What a name or a quoted token spells."""
    return unescape(token.text) if token.kind == "NAME" else _decoded(token.text[1:-1], token)


def _decoded(text: str, token: Token) -> str:
    def decode(match: re.Match[str]) -> str:
        escape = match[0]
        if escape[1] in "01234567":
            raise token.error(f"the octal escape {escape} is not part of pmatch", "Write \\u and four hex digits.")
        if len(escape) == 2:
            return _CONTROLS.get(escape[1], escape[1])
        code = int(escape[2:], 16)
        if not 0 < code < 0x110000 or 0xD800 <= code < 0xE000:
            raise token.error(f"{escape} is not a character")
        return chr(code)

    return _ESCAPE.sub(decode, text)


def _characters(ranges: str, token: Token) -> Iterator[str]:
    """The characters of ranges such as `a-cx-z`."""
    count = 0
    for bounds in _RANGE.findall(ranges):
        first, last = (ord(bound if len(bound) == 1 else _decoded(bound, token)) for bound in bounds)
        if first > last:
            raise token.error(f"the bounds of the range {'-'.join(bounds)} are the wrong way round")
        count += last + 1 - first
        if count > limits.current().expansion * _SYMBOLS_AN_EXPANSION:
            raise limits.refusal("expansion", "the size of this range", token.place())
        yield from (chr(code) for code in range(first, last + 1) if not 0xD800 <= code < 0xE000)


def _body(expression: Regex, semicolon: Token) -> Regex:
    """A definition's expression with its weight. It is a scope if it has a context, an EndTag or a Capture."""
    if weight := semicolon.text[1:].strip():
        expression = operation(Op.WEIGHT, [expression], semicolon, weight=read_weight(weight, semicolon))
    calls = (node for node in operations_of(expression) if node.op is Op.CALL and node.token.kind == "FUNCTION")
    is_scope = any(call.name in _NEEDING_A_SCOPE for call in calls)
    return _call(syntax.SCOPE, [expression], expression.token) if is_scope else expression


class ScriptBuilder(TreeBuilder):
    def start(self, children: list[Any]) -> list[Statement]:
        return children

    def definition(self, children: list[Any]) -> Definition:
        keyword, name, expression, semicolon = children
        body = _body(expression, semicolon)
        body = _call("Sigma", [body], keyword) if keyword.text == "list" else body
        return Definition(_word(name), name, body, is_called=keyword.text == "DefIns")

    def function(self, children: list[Any]) -> Definition:
        keyword, opener, parameters, _, expression, semicolon = children
        name = opener._replace(text=opener.text[:-1])
        if keyword.text in ("list", "DefIns") or name.text in syntax.BUILT_IN:
            raise name.error(
                f"'{keyword.text} {opener.text}' cannot start a function", "Write Define and a new name."
            )
        return Definition(unescape(name.text), name, _body(expression, semicolon), parameters or ())

    def parameters(self, children: list[Any]) -> tuple[str, ...]:
        return tuple(map(_word, children))

    def top(self, children: list[Any]) -> Definition:
        keyword, expression, semicolon = children
        return Definition(TOP, keyword, _body(expression, semicolon))

    def setting(self, children: list[Any]) -> Setting:
        return Setting(children[1].text, children[2])

    def operand(self, children: list[Any]) -> Regex:
        token = children[0]
        text = token.text
        if token.kind == "NAME":
            return Symbol(_word(token), True, token)
        if token.kind == "QUOTED":
            if not re.fullmatch(f"(?:{_RANGE.pattern})+", text[1:-1]):
                return _symbol(_word(token), token)
            return operation(Op.UNION, [_symbol(char, token) for char in _characters(text[1:-1], token)], token)
        if text[0] == "{":
            letters = re.sub(r"\\([\\}])", r"\1", text[1:-1])
            return operation(Op.CONCAT, [_symbol(letter, token) for letter in letters], token)
        if text[0] == "@":
            kind, file, _ = text[1:].split('"')
            return Insertion(file, token, kind or "bin")
        if text in syntax.SETS:
            return _call(text, [], token)
        return _symbol({"?": SAME, "#": control.EDGE, ".#.": control.EDGE}.get(text, EMPTY), token)

    def call(self, children: list[Any]) -> Regex:
        token = children[0]._replace(text=children[0].text[:-1])
        name = syntax.SCOPE if token.text == "define" else unescape(token.text)
        operands = [child for child in children if child is not None and not isinstance(child, Token)]
        if name in syntax.OF_A_NAME and len(operands) == 1:
            word = operands[0]
            if word.token.kind not in ("NAME", "QUOTED") or not isinstance(word, Symbol):
                raise word.token.unexpected(f"one name or quoted word for {name}")
            operands = [word._replace(plain=False)]
        return _call(name, operands, token)

    def term_complement(self, children: list[Any]) -> Regex:
        return _call(syntax.TERM_COMPLEMENT, children[1:], children[0])

    def tagged(self, children: list[Any]) -> Regex:
        opener, word = children[3:5]
        tag = _call("EndTag", [_symbol(_word(word), word)], opener)
        return _call(syntax.SCOPE, [operation(Op.CONCAT, [self.group(children), tag], opener)], opener)

    def with_feature(self, children: list[Any]) -> Regex:
        opener, feature, _, value = children[3:7]
        for word in (feature, value):
            if re.search("[.@]", _word(word)):
                raise word.error("a feature and its value cannot have '.' or '@'")
        name = control.GLOBAL_FEATURE + _word(feature)
        before, after = (_symbol(flag, opener) for flag in (f"@P.{name}.{_word(value)}@", f"@C.{name}@"))
        return operation(Op.CONCAT, [before, self.group(children), after], opener)

    def rule(self, children: list[Any]) -> Regex:
        mappings, mark, contexts = children
        return super().rule([mappings, mark and mark._replace(text=mark.text.replace("\\//", "\\/")), contexts])

    def substitution(self, children: list[Any], op: Op = Op.SUBSTITUTE) -> Regex:
        opener, _, net, _, old, _, new, _ = children
        sides = [x.operands if isinstance(x, Operation) and x.op is Op.CROSS else (x,) for x in (old, new)]
        symbols = [symbol._replace(plain=False) for side in sides for symbol in side if isinstance(symbol, Symbol)]
        if (
            len(symbols) != 2 * len(sides[0])
            or len(sides[0]) != len(sides[1])
            or any(x.name is None for x in symbols)
        ):
            raise opener.error("a substitution is `[EXPRESSION, OLD, NEW], with two symbols or two pairs")
        return operation(Op.SUBSTITUTE_PAIR if len(symbols) == 4 else op, [net, *symbols], opener)
