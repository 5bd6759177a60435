"""Entries as foma reads them: a field before a semicolon is the continuation class, and any other is the form.

    stray cat:cats # ;      is      cat:cats # ;
    cat N  dog N ;          is      dog N ;

Of several forms the last counts, even across a line break or a LEXICON heading. Each loss draws a warning.
"""

import re
from collections.abc import Iterator

from lexfst.frontends.lexc.plain_entries import GAP, SPACE
from lexfst.frontends.lexc.scanner import INFO, Scanner, ends_line
from lexfst.frontends.lexc.syntax import KEYWORDS
from lexfst.frontends.tokens import END, Token, keyword_hint
from lexfst.runtime.plumbing.diagnostics import listing

_FIELD = re.compile(rf'{GAP}(?P<field>(?:[^{SPACE}%!;<"]++|%[^\n])++)(?P<closed>(?={GAP}(?:{INFO}{GAP})?;))?')
_SIDES = re.compile(r"((?:[^%:]|%.)*+):(.*)")

Form = list[Token]  # one field, or the three tokens of an expression


class FomaScanner(Scanner):
    """Gives the parser only the fields that foma keeps, as the tokens of an ordinary entry."""

    _unfinished: Form | None = None  # the last form of the previous lexicon, if no entry took it

    def _keyword(self) -> str | None:
        """Among entries END is a field like any other, and so is LEXICON without a name on its line."""
        keyword, token = super()._keyword(), self.peek()
        is_field = keyword == "END" or (keyword == "LEXICON" and ends_line(token))
        return None if is_field and token.text and self.part == "LEXICON" else keyword

    def _name(self) -> Token:
        match = _FIELD.match(self.source.text, self._offset)
        return self._field(match) if match else self._take()

    def _field(self, match: re.Match[str]) -> Token:
        self._offset = match.end()
        return Token("WORD", match["field"], self.source, match.start("field"))

    def _entries(self) -> Iterator[Token]:
        return self._entry() if self._unfinished else super()._entries()

    def _entry(self) -> Iterator[Token]:
        inherited, self._unfinished = self._unfinished, None
        forms: list[Form] = []
        while not self._keyword():
            match = _FIELD.match(self.source.text, self._offset)
            if match and match["closed"] is not None:
                self._warn_dropped(forms[:-1])
                if forms:
                    yield from self._sides(forms[-1])
                elif inherited:
                    message = f"foma takes '{_shown(inherited)}' for the form of the next lexicon's first entry"
                    self._warn(message, inherited[0], "End the entry with its continuation class and a semicolon.")
                    yield from self._sides(inherited)
                yield self._field(match)
                yield from super()._entry()
                return
            if match:
                forms.append([self._field(match)])
            elif self.peek().kind == "<":
                forms.append([self._take(), *self._expression(">")])
            else:  # foma gives up here too
                yield from self._sides(forms[-1]) if forms else ()
                yield from super()._entry()
                return
        self._warn_dropped(forms)
        self._unfinished = forms[-1] if forms else inherited

    def _sides(self, form: Form) -> Form:
        """The tokens of a form. A field is split at its first colon into upper side, colon and lower side."""
        field = form[0]
        sides = _SIDES.fullmatch(field.text)
        if not sides:
            return form
        if _SIDES.fullmatch(sides[2]):
            message = f"foma reads the second colon of '{field.text}' as a letter"
            self._warn(message, field, "Write it as %: if it is one.")
        colon = field.offset + sides.end(1)
        upper, lower = field._replace(text=sides[1]), field._replace(text=sides[2], offset=colon + 1)
        return [token for token in (upper, Token(":", ":", self.source, colon), lower) if token.text]

    def _warn_dropped(self, forms: list[Form]) -> None:
        # Nothing is lost if the only form is the END that closes the file.
        if not forms or (self.peek().kind == END and [_shown(form) for form in forms] == ["END"]):
            return
        first = forms[0][0]
        hint = (
            keyword_hint(first.text, KEYWORDS) if first.text not in KEYWORDS else "To foma it is no keyword here."
        )
        dropped = listing(f"'{_shown(form)}'" for form in forms)
        message = f"foma drops {dropped}: an entry has one form, then its continuation class and ';'"
        self._warn(message, first, hint or "A semicolon may be missing. A blank in a form is written '% '.")

    def _warn(self, message: str, token: Token, hint: str) -> None:
        self.session.warn("foma-reading", message, token.place(), hint)


def _shown(form: Form) -> str:
    return form[0].source.text[form[0].offset : form[-1].end][:40]
