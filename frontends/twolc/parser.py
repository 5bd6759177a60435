"""Scanner and parser of twolc grammars."""

import re
from collections.abc import Callable
from functools import partial

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.parser import POWER, RegexParser
from lexfst.frontends.regex.syntax import Op
from lexfst.frontends.tokens import END, Token
from lexfst.frontends.twolc.syntax import (
    Block,
    Context,
    Definition,
    Grammar,
    PairPattern,
    Regex,
    RuleSyntax,
    SymbolSet,
    Variable,
)
from lexfst.runtime.plumbing.diagnostics import LexfstError, Problems, Source
from lexfst.runtime.plumbing.text import ODD_QUOTES, ODD_SPACES, odd_space

_SIDE = r'(?:\?|(?:[^][(){}|&*+/~\\:?$^%"!<;=_ \t\n\f\v-]++|%[^\n]|<(?![=[]))++)'
_TOKEN = re.compile(
    rf"""(?:[ \t\n\f\v]++|![^\n]*+)*+(?:
      (?P<curly>[{ODD_QUOTES}][^\n;!:]*[^\W_][^\n;!:]*[{ODD_QUOTES}](?=[ \t]*(?:[\n!]|\S+\ +/?<?=)))
    | (?P<keyword>(?:Alphabet|Diacritics|Rule-variables|Sets|Definitions|Rules|where|except)(?![^\s;!"\[(]))
    | (?P<arrow><==?>|/?<==?|==?>)
    | (?P<pair>{_SIDE}(?::{_SIDE}?)?|:{_SIDE}?)
    | (?P<operator><\[|\]>(?=\s*[/<=])|\$\.|[][(){{}}|&*+/~\\$;=_-])
    | (?P<name>"(?:%"(?=[^"\n]*")|[^"\n])*"|"[^"=;]*") | (?P<power>{POWER}) | (?P<other>.) | (?P<end>$))""",
    re.VERBOSE,
)
_SIDES = re.compile(rf"({_SIDE})?(:)?({_SIDE})?")
_SECTIONS = ("Diacritics", "Rule-variables", "Sets", "Definitions", "Rules")
_MODES = ("matched", "mixed", "freely")
_RULE_SHAPE = 'A rule is "NAME" CENTRE <=> LEFT _ RIGHT ; with further contexts, then except, then one where.'


def parse_twolc(source: Source, dialect: Dialect) -> Grammar:
    tokens = []
    for match in _TOKEN.finditer(source.text):
        kind = match.lastgroup or END
        text = match[kind]
        tokens.append(Token(text if kind in ("keyword", "operator") else kind, text, source, match.start(kind)))
    grammar = _Parser(tokens, dialect).grammar()
    if any(space in source.text for space in ODD_SPACES):
        grammar.oddities = [token for token in tokens if token.kind == "pair" and odd_space(token.text)]
    return grammar


class _Parser(RegexParser[PairPattern]):
    leaf_kinds = frozenset(["pair"])

    def __init__(self, tokens: list[Token], dialect: Dialect) -> None:
        super().__init__(tokens)
        self.dialect = dialect
        self.problems = Problems()

    def covered_by(self, prefix: Token) -> frozenset[str]:
        return frozenset() if self.dialect.tight_prefix else frozenset(["power"])

    def leaf(self) -> PairPattern:
        token = self.advance()
        match = _SIDES.fullmatch(token.text)
        assert match
        upper, colon, lower = (side if side != "?" else "" for side in match.groups(""))
        if self.token.text.startswith(":") and self.token.offset == token.end:
            raise self.token.error("a pair has one colon", "To use a colon as a symbol, write %:.")
        return PairPattern(upper, lower if colon else upper, not colon, token)

    def symbol(self, wanted: str = "a symbol") -> Token:
        if self.token.kind != "pair" or not re.fullmatch(r"(?:%.|[^:?%])+", self.token.text):
            raise self.unexpected(wanted, "To use a special character as a symbol, put % before it.")
        return self.advance()

    def symbols(self, closer: str) -> list[Token]:
        found = []
        while not self.accept(closer):
            if self.token.kind == "=" or self.token.kind in _SECTIONS:
                raise self.unexpected(f"'{closer}' to end the list before this")
            found.append(self.symbol(f"a symbol or '{closer}'"))
        return found

    def statement_end(self, hint: str = "") -> None:
        self.expect(";", hint)
        while self.accept(";"):
            pass

    def recovering(self, read: Callable[[], object], stops: tuple[str, ...]) -> None:
        """Read one item; after an error, go on from where the next one may start."""
        start = self.position
        try:
            read()
        except LexfstError as failure:
            self.problems.add(failure)
            self.seek(max(self.position, start + 1))
            while self.token.kind not in (*stops, END):
                self.advance()
        while self.accept(";"):
            pass

    def grammar(self) -> Grammar:
        grammar = Grammar(self.expect("Alphabet", "A grammar starts with its Alphabet."))
        self.recovering(partial(self.alphabet, grammar), _SECTIONS)
        while self.token.kind in _SECTIONS[:-1]:
            section = self.advance().kind
            if section in ("Diacritics", "Rule-variables"):
                listed = self.symbols(";")
                grammar.diacritics += listed if section == "Diacritics" else []
                continue
            while self.token.kind not in (*_SECTIONS, "name", END):
                self.recovering(partial(self.assignment, grammar, section), (";", *_SECTIONS))
        self.recovering(partial(self.expect, "Rules", "The rules come last, after the word Rules."), ("name",))
        while self.token.kind != END:
            self.recovering(lambda: grammar.rules.append(self.rule()), ("name",))
        self.problems.check()
        return grammar

    def alphabet(self, grammar: Grammar) -> None:
        while self.token.kind == "pair":
            pair = self.leaf()
            if not pair.upper or not pair.lower:
                raise pair.token.error("a pair in the Alphabet needs both of its sides", "Write a:0, or %: or %?.")
            grammar.alphabet.append(pair)
        self.statement_end("The Alphabet ends with a semicolon; a special character in it needs % before it.")

    def assignment(self, grammar: Grammar, section: str) -> None:
        name = self.symbol("a name")
        self.expect("=")
        if section == "Sets":
            grammar.sets.append(SymbolSet(name, self.symbols(";")))
        else:
            grammar.definitions.append(Definition(name, self.side()))
            self.statement_end()

    def side(self) -> Regex:
        return self.expression() if self.starts_expression() else self.operation(Op.CONCAT, [], self.token)

    def rule(self) -> RuleSyntax:
        if self.token.kind != "name":
            raise self.unexpected("the name of a rule in straight double quotes", _RULE_SHAPE)
        name, attention = self.advance(), []
        if self.token.text == "Attention" and self.peek().kind == "=":
            self.seek(self.position + 2)
            self.expect("(")
            attention = self.symbols(")")
        opener = self.accept("<[")
        centre = self.expression()
        if opener:
            self.close(opener, "]>")
        if self.token.kind != "arrow":
            raise self.unexpected("one of <=> => <= /<=", _RULE_SHAPE)
        arrow = self.advance().text
        contexts = self.contexts()
        exceptions = self.contexts() if self.accept("except") else []
        where = self.where() if self.accept("where") else []
        if self.token.kind not in ("name", END):
            raise self.unexpected("the name of the next rule", _RULE_SHAPE)
        whole = bool(opener) or "==" in arrow
        title = " ".join(name.text[1:-1].split("\n"))
        return RuleSyntax(
            title, name, attention, centre, whole, arrow.replace("==", "="), contexts, exceptions, where
        )

    def contexts(self) -> list[Context]:
        found: list[Context] = []
        while not found or self.token.kind == "_" or self.starts_expression():
            left = self.side()
            self.expect("_", _RULE_SHAPE)
            found.append(Context(left, self.side()))
            self.statement_end("Each context has one _ and ends with a semicolon.")
        return found

    def where(self) -> list[Block]:
        blocks = []
        while True:
            variables = [self.variable()]
            while self.peek().text == "in" and self.token.kind == "pair":
                variables.append(self.variable())
            blocks.append(Block(variables, self.advance() if self.token.text in _MODES else None))
            if self.token.text != "and":
                self.statement_end("A where clause is: where X in (a b) Y in (c d) matched ;")
                return blocks
            self.advance()

    def variable(self) -> Variable:
        name = self.symbol("the name of a variable")
        if self.token.text != "in":
            raise self.unexpected("'in'")
        self.advance()
        if self.accept("("):
            return Variable(name, self.symbols(")"), listed=True)
        return Variable(name, [self.symbol("a set, or a list in parentheses")], listed=False)
