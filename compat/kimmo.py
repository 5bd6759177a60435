"""PC-KIMMO's rule file: a state table for each rule, with one column for each feasible pair."""

from lexfst.runtime.nets.symbols import EDGE, EMPTY, RESERVED
from lexfst.runtime.plumbing.diagnostics import error
from lexfst.runtime.twolevel.rules import EDGE_PAIR, OTHER_PAIR, RuleSystem
from lexfst.runtime.twolevel.transition_table import state_rows


def write(system: RuleSystem) -> bytes:
    """The pair of unknown symbols, `?`, gets no column, since PC-KIMMO knows only its alphabet."""
    columns = [n for n, pair in enumerate(system.pairs) if pair not in (OTHER_PAIR, (EMPTY, EMPTY))]
    symbols = [name for name in system.symbols if name not in (*RESERVED, EDGE)]
    if spaced := [name for name in symbols if name.split() != [name]]:
        raise error(f"PC-KIMMO tables cannot hold the symbol {spaced[0]!r}, since blanks separate their columns")
    null, any_symbol, boundary, comment = (_unused(choices, symbols) for choices in ("0∅Ø", "@=¤", "#§¶", ";!¦"))
    spelt = [
        (boundary, boundary) if pair == EDGE_PAIR else tuple(null if side == EMPTY else side for side in pair)
        for pair in (system.pairs[column] for column in columns)
    ]
    lines = [] if comment == ";" else [f"COMMENT {comment}"]
    lines += [f"ALPHABET {' '.join(symbols)}", f"NULL {null}", f"ANY {any_symbol}", f"BOUNDARY {boundary}"]
    for rule in system.rules:
        name = rule.name.replace('"', "'").replace(comment, ",")
        lines += ["", f'RULE "{name}" {rule.graph.states} {len(columns)}']
        rows = [["", *(pair[side] for pair in spelt)] for side in (0, 1)]
        rows += state_rows(rule, columns, rejection="0")
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines += [" ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]
    return "\n".join([*lines, "", "END\n"]).encode()


def _unused(choices: str, symbols: list[str]) -> str:
    for char in choices:
        if not any(char in name for name in symbols):
            return char
    raise error(
        f"PC-KIMMO tables need one of the characters {' '.join(choices)} for themselves, but all are in use"
    )
