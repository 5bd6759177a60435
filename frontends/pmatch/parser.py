"""From the text of a script to its statements, by pmatch.lark, and the errors that its parser gives."""

from functools import cache
from pathlib import Path
from typing import cast

from lexfst.frontends.parsing import MismatchError, Parser, grammar
from lexfst.frontends.pmatch.scanner import scan
from lexfst.frontends.pmatch.syntax import Statement
from lexfst.frontends.pmatch.transformer import ScriptBuilder
from lexfst.frontends.regex.notation import Notation
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, ESCAPE_HINT, Token, keyword_hint
from lexfst.runtime.nets.patterns import VARIABLES
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source, nearest

_CLOSERS = {"[": "]", "(": ")", "[.": ".]", "FUNCTION": ")", "TAG": ")", ".with(": ")"}


def parse_script(source: Source, folder: Path, session: Session) -> list[Statement]:
    """The names of included files are relative to the folder."""
    tokens = scan(source, folder, session)
    try:
        return cast(list[Statement], _parser().parse(tokens))
    except MismatchError as mismatch:
        at = next(at for at, token in enumerate(tokens) if token is mismatch.token)
        raise _explained(mismatch, tokens[at - 1] if at else None) from None


@cache
def _parser() -> Parser:
    return Parser(grammar("pmatch/pmatch.lark"), ScriptBuilder(Notation()))


def _explained(mismatch: MismatchError, last: Token | None) -> LexfstError:
    token, expected = mismatch.token, mismatch.expected
    if "regex" in expected:
        hint = keyword_hint(token.text, ["Define", "DefIns", "regex", "set", "list"])
        return mismatch.error("Define, DefIns, list, regex or set", hint)
    if "VARIABLE" in expected:
        meant = nearest(token.source.text[token.offset :].split(None, 1)[0], VARIABLES) if token.text else None
        return mismatch.error(
            "a variable", f"Did you mean {meant}?" if meant else f"Set one of {', '.join(VARIABLES)}."
        )
    if last and last.kind in ("DEFINE", "VARIABLE"):
        return mismatch.error("a name" if last.kind == "DEFINE" else "a value")
    if last and last.kind == "POSTFIX" and token.kind in ("POSTFIX", "WEIGHT", ":"):
        hint = f"Put the term in brackets, as in [a{last.text}]{token.text}."
        return token.error(f"'{token.text}' cannot follow '{last.text}'", hint)
    if last and last.kind in ("PREFIX", "\\") and token.kind in ("PREFIX", "\\"):
        return token.error(f"'{token.text}' cannot follow '{last.text}'", f"Write {last.text}[{token.text}a].")
    if "OPERAND" in expected and not expected & {"UNITING", "]", ")", "SEMICOLON"}:
        return mismatch.error("a symbol or an expression", ESCAPE_HINT)
    if unclosed := mismatch.unclosed(_CLOSERS):
        return unclosed
    if token.kind in ("DEFINE", "regex", "set", END) and "SEMICOLON" in expected:
        return mismatch.error("';'", "The statement before it has no end.")
    return mismatch.error("an operator or ';'" if "SEMICOLON" in expected else "", ESCAPE_HINT)
