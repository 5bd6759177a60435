"""Inner loops over flat arrays, compiled by Cython from its pure-Python mode.

algebra/, twolevel/, lookup/, formats/    the kernels, by what they serve
graph, hashing, longest_match             what several of those folders use
structs.pxd, memory.pxd                   C data and helpers, with no module behind them

A module's `.pxd` holds its C declarations. Bounds checks are off, so whatever Python hands in is
validated where it enters. A `Graph` is valid by construction.
"""
