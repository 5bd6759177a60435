"""Kernels for two-level rules: intersecting composition, and the part of a lexicon that a word needs."""
