"""Inner loops over flat arrays, compiled by Cython from its pure-Python mode.

    algebra/        building, determinizing, minimizing and combining graphs
    twolevel/       intersecting composition, and the part of a lexicon that a word needs
    lookup/         look-up, flag diacritics, and lists of paths
    formats/        the states and arcs in other toolkits' files
    graph           `Graph`, a transducer as flat arrays, and `GraphBuilder`, which makes one
    hashing         hash tables whose keys are pairs or sequences of integers
    longest_match   cutting text into symbols
    structs.pxd     C structs such as `Arc`, hash mixing, and the check of the limit on states
    memory.pxd      allocating and prefetching very large arrays

A module's `.pxd` holds its C declarations. Bounds checks are off, so whatever Python hands in is validated where it
enters. A `Graph` is valid by construction.

Many C methods return a `True` that nobody reads. A return value is Cython's cheapest way to signal an exception.
"""
