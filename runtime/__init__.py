"""Nets and what is done with them, whatever language they came from. Each room imports only those below it.

twolevel   rule systems, intersecting composition, and the reasons for a verdict
nets       symbols, transducers, the algebra and its engine, flags, paths, look-up, OpenFst's files
kernels    inner loops over flat arrays, compiled by Cython
plumbing   diagnostics, limits, text, files, workers
"""
