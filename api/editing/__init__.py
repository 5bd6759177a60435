"""Grammars that are being edited: what stands behind `lexfst.Workspace`."""
