"""Nets: their symbols, their algebra and its engine, flags, paths, look-up and OpenFst's files.

A `Graph` has states and arcs, with integers as labels. A *net* is a `Transducer`: a graph with the symbols that its
labels stand for.

    symbols, transducer      the reserved symbols, symbol tables, and the type of a net
    alphabets                bringing nets to one alphabet

    graph_ops, net_ops       the algebra on graphs of one alphabet, and on nets that each have their own
    engine, openfst_engine   the choice between a kernel and pynini, and the pynini calls
    composition              composing and crossing graphs that have arcs for `?`
    composition_order        the order in which to compose a chain of nets
    exclusion                `A .o. ~B` without the complement of B
    weighted_minimization    determinizing and minimizing by weight
    state_search             building a language state by state
    size_bound               giving up a construction that grows too large

    spelling                 multi-character symbols spelt out as characters, and back
    mixing, pair_sets        joining and comparing nets of which one may have come from pynini

    flag_elimination         compiling flag diacritics away
    flag_harmonization       letting two nets pass each other's flags, as HFST does
    one_sided_flags          HFST's treatment of flags on one side of an arc
    twosided_flags           putting such flags on both sides
    tags_and_marks           hiding tags, dropping paths by a tag, and deleting boundary marks

    lookup, lookup_stream    looking up a word, and a stream of words
    paths, random_paths      counting, listing and drawing paths
    best_strings             the lightest distinct strings of an acceptor
    ambiguity, equivalence   whether a net is functional or unambiguous, and whether two nets are the same

    patterns, pmatch_symbols the nets of a pmatch script, and the symbols in them that steer a matcher
    word_patterns            such nets round a plain analyser
    pattern_comparison       whether two sets of patterns match a sample of texts alike
    matching, tokens         matching in running text, and sorting the readings of a token
    word_matching            matching a plain net's words, whatever their capitals and combining marks

    analysis_parts           the lemmas and tags of an analysis
    paradigms                the analyses of a lemma
    nearest_words            the words that are nearest to a given one

    openfst_files            OpenFst's binary files
    pynini_conversion        a graph to and from a pynini `Fst`
"""
