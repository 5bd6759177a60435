"""The choices on which scripts differ between the xfsts; docs/xfst.md lists them."""

from typing import Literal, NamedTuple


class Conventions(NamedTuple):
    """The defaults follow the definitions in the literature."""

    blank_ends_definition: bool = False  # `define X`, a blank and the line end pop the stack, whatever follows
    lexicons_see_definitions: bool = False
    substitutes_digit_zero: bool = False  # in `substitute symbol 0 for x`
    splices_into_pairs: bool = False  # `substitute defined N for x` crosses N with b on an arc x:b
    substitution_widens: bool = True  # in `substitute defined`, each net's `?` matches the other's symbols
    rotation: Literal["top to bottom", "swap ends", "reverse"] = "top to bottom"


CONVENTIONS = {
    "xerox": Conventions(),
    "hfst": Conventions(
        blank_ends_definition=True, substitutes_digit_zero=True, substitution_widens=False, rotation="reverse"
    ),
    "foma": Conventions(lexicons_see_definitions=True, splices_into_pairs=True, rotation="swap ends"),
}
