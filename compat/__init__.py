"""Other toolkits' file formats and test conventions.

Any file:

    loading         opens a saved file. It reads lexfst's own nets itself, and hands the rest to `formats`.
    formats         reads and writes every format, and warns of what a format cannot hold
    magic_numbers   tells a saved file's format by its first bytes
    source_kinds    tells a source file's language by its content and name
    overwriting     refuses to write a result over a source

One format each:

    hfst_stream     HFST's files, with any back end
    hfst_rules      two-level rules as HFST keeps them, one net for each rule
    hfstol          HFST's optimized-lookup tables
    pmhfst          HFST's archives of pmatch patterns
    foma, sfst      those toolkits' binary files
    att, prolog     nets as text
    kimmo           PC-KIMMO's rule tables, which are only written
    from_pynini     reads FSTs whose labels are bytes or code points, with the help of `utf8_bytes`
    to_pynini       writes them
    dot             drawings

Running text:

    streams/        what hfst-tokenize, hfst-pmatch and hfst-proc read and write

Tests:

    giellalt, apertium   the tests that those projects keep with their grammars
    regtest              the recorded outputs of apertium-regtest
    junit                test results as XML

Builds:

    makefiles      reads a Makefile.am
    hfst_recipes   what a Makefile's HFST commands make a net of
"""
