"""Kernels that read and write the states and arcs of other toolkits' files.

    att_lines       AT&T text and Prolog facts
    foma_lines      foma's format
    hfstol_tables   HFST's optimized-lookup format
    sfst_records    SFST's three binary formats
    digits.pxd      reading and writing whole numbers, for the text formats

Headers and symbols are left to the modules of `compat/`.
"""
