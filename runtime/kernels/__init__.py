"""Inner loops over flat arrays, compiled by Cython from its pure-Python mode.

A module's `.pxd` holds its C declarations. Bounds checks are off, so whatever Python hands in is
validated where it enters; a `Graph` is valid by construction.
"""
