"""The choices on which Xerox's xfst, foma and hfst-xfst run commands differently; docs/xfst.md lists them."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from lexfst.runtime.nets.symbols import EMPTY, SAME


class Conventions(NamedTuple):
    """The defaults follow the definitions in the literature."""

    blank_ends_definition: bool = False  # `define X ` at a line's end takes the top net, whatever the next line has
    lexicons_see_definitions: bool = False  # the `< >` of a lexicon can use the script's definitions
    rotation: Literal["top to bottom", "swap ends", "reverse"] = "top to bottom"  # what `rotate stack` does

    harmonizing_renames: bool = False  # `harmonize-flags` acts only if both nets have flags, and renames those

    applies_as_foma: bool = False  # words are cut into symbols, and flags obeyed, as `Lookup` explains

    # Names of commands, files and variables.
    spellings: Mapping[str, str] = {}  # a spelling of this dialect's own -> the command's full name
    dot_takes_name: bool = False  # `write dot X` draws the definition X, and writes no file X
    att_takes_tables: bool = False  # `write att F G H` names symbol tables, and not one file with blanks
    variable_spellings: Mapping[str, str] = {}
    variable_letters: int | None = None  # only so many first letters of a variable's name are compared
    lacks_variables: tuple[str, ...] = ()  # the variables that change nets elsewhere, but not in this dialect
    switch_values: tuple[str, ...] | None = None  # if given, any other value for an ON/OFF variable is ignored

    # The operands of `substitute`. Each mapping has the spellings with a special meaning, such as 0.
    operands_have_escapes: bool = True  # %+N is the symbol +N
    new_symbols: Mapping[str, str] = {"0": EMPTY}  # before `for` in `substitute symbol`
    old_symbols: Mapping[str, str] = {"0": EMPTY}  # after it
    defined_for: Mapping[str, str] = {"0": EMPTY}  # after `for` in `substitute defined`

    # Whether `?` matches the same symbols after `substitute defined` or `label` as before; see substitution.py.
    substitution_widens: bool = True
    # What `substitute defined N for x` does with an arc x:b.
    defined_in_pairs: Literal["left alone", "crossed", "no substitution"] = "left alone"

    # What `compact sigma` forgets. A symbol is idle if no arc has it, and redundant if it does all that `?` does.
    compacts: Literal["idle, without ?", "idle", "redundant letters"] = "idle, without ?"
    keeps_idle_symbols: bool = True  # even in a net without `?`, where they make no difference
    sigma_net_has_unknown: bool = False
    sigma_net_pops: bool = True
    # What `?` matches in the result of `label net`.
    label_net_unknown: Literal["as it was", "and the idle", "all but flags"] = "as it was"


CONVENTIONS = {
    "xerox": Conventions(),
    "hfst": Conventions(
        blank_ends_definition=True,
        rotation="reverse",
        harmonizing_renames=True,
        spellings={"tu": "test unambiguous", "att": "write att"},
        dot_takes_name=True,
        att_takes_tables=True,
        variable_spellings={"compose-flag-as-special": "flag-is-epsilon"},
        lacks_variables=("lexc-align",),
        switch_values=("ON", "OFF"),
        operands_have_escapes=False,
        new_symbols={},
        old_symbols={},
        defined_for={"0": EMPTY, "?": SAME},
        substitution_widens=False,
        defined_in_pairs="no substitution",
        compacts="idle",
        sigma_net_pops=False,
        label_net_unknown="all but flags",
    ),
    "foma": Conventions(
        lexicons_see_definitions=True,
        applies_as_foma=True,
        rotation="swap ends",
        spellings={"tu": "turn stack", "seq": "sequentialize", "att": "write att", "prolog": "write prolog"},
        dot_takes_name=True,
        variable_letters=8,
        lacks_variables=("harmonize-flags", "xerox-composition"),
        switch_values=("ON", "OFF", "1", "0"),
        operands_have_escapes=False,
        new_symbols={"0": EMPTY, '"0"': EMPTY},
        old_symbols={},
        defined_for={},
        defined_in_pairs="crossed",
        compacts="redundant letters",
        keeps_idle_symbols=False,
        sigma_net_has_unknown=True,
        label_net_unknown="and the idle",
    ),
}
