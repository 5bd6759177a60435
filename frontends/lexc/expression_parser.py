"""Parser of the regular expressions in lexc: between < and >, and in definitions."""

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex import parser
from lexfst.frontends.regex.notation import lexc_notation
from lexfst.frontends.regex.syntax import Regex
from lexfst.frontends.session import Session
from lexfst.runtime.plumbing.diagnostics import Source


def parse_regex(source: Source, offset: int, closer: str, dialect: Dialect, session: Session) -> tuple[Regex, int]:
    """Read from the offset to the closing character; also give the offset after that."""
    return parser.parse(source, offset, closer, lexc_notation(dialect), session)
