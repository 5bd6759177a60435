"""Pickles that release 0.1 saved look for these classes here. Nothing else imports this module."""

from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place

__all__ = ["Diagnostic", "LexfstError", "Place"]
