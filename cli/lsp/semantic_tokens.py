"""A workspace's colours as the protocol's semantic tokens."""

from collections.abc import Iterable
from pathlib import Path

from lsprotocol import types

from lexfst.cli.lsp.buffers import Buffers

# Only the protocol's standard types, for which every editor's themes have colours.
_TYPES = {
    "comment": "comment",
    "keyword": "keyword",
    "string": "string",
    "operator": "operator",
    "rule": "string",
    "lexicon": "class",
    "symbol": "enumMember",
    "set": "enum",
    "definition": "variable",
    "function": "function",
    "variable": "parameter",
}
LEGEND = types.SemanticTokensLegend(list(dict.fromkeys(_TYPES.values())), [])
_NUMBERS = {kind: list(LEGEND.token_types).index(name) for kind, name in _TYPES.items()}


def encoded(colours: Iterable[tuple[int, int, int, str]], buffers: Buffers, path: Path) -> types.SemanticTokens:
    """Five numbers a token. Its line and its start are counted from those of the token before."""
    data: list[int] = []
    last_line = last_start = 0
    for line, column, length, kind in colours:
        start, end = buffers.offsets(path, line, column, column + length)
        data += line - 1 - last_line, start - last_start * (line - 1 == last_line), end - start, _NUMBERS[kind], 0
        last_line, last_start = line - 1, start
    return types.SemanticTokens(data)
