"""Layouts: how reports are worded.

    plain        lexfst's own wording, and the base class of the others
    foma, hfst   the wording of foma and of hfst-xfst, for the stand-ins of those programs

foma and hfst-xfst also print *status lines*, which tell what a command has done: `defined V: ... 2 states, ...`.
"""

from lexfst.frontends.xfst.layouts.foma import FomaLayout
from lexfst.frontends.xfst.layouts.hfst import HfstLayout
from lexfst.frontends.xfst.layouts.plain import Layout

__all__ = ["LAYOUTS", "Layout"]

LAYOUTS = {"lexfst": Layout(), "foma": FomaLayout(), "hfst": HfstLayout()}
