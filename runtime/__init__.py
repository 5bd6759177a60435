"""Nets and what is done with them, whatever language they came from.

    twolevel   rule systems, intersecting composition, check-all, and the reasons why rules accept or reject a word
    nets       symbols, transducers, the algebra and its engine, flags, paths, look-up, OpenFst's files
    kernels    inner loops over flat arrays, compiled by Cython
    plumbing   diagnostics, limits, text, files, workers

Each folder imports only those below it.
"""
