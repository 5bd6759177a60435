"""How reports are worded: in lexfst's own way, or as foma or hfst-xfst print them, for the stand-ins."""

from lexfst.frontends.xfst.layouts.foma import FomaLayout
from lexfst.frontends.xfst.layouts.hfst import HfstLayout
from lexfst.frontends.xfst.layouts.plain import Layout

__all__ = ["LAYOUTS", "Layout"]

LAYOUTS = {"lexfst": Layout(), "foma": FomaLayout(), "hfst": HfstLayout()}
