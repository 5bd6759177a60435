"""Two-level rules: rule systems, intersecting composition, and the reasons why rules accept or reject a word.

The *feasible pairs* are the pairs of symbols that a grammar allows at all. They are numbered, and a rule is an
acceptor of strings of them.

    rules                compiled rules: `Rule` and `RuleSystem`
    pair_languages       the algebra on automata over classes of pairs
    rule_archive         saving and loading rules
    rule_equivalence     whether two sets of rules accept the same words
    transition_table     printing a rule as a table

    cascade              a lexicon under several levels of rules
    compose_intersect    a lexicon under one system of rules
    realizations         what each symbol of the lexicon may become
    routes               whether to compose from the left, from the right, or in groups of rules
    staged_composition   applying some of the rules now and the others later
    partial_lexicon      the part of a lexicon that a few words need
    symbol_mismatches    warnings about symbols on which lexicon and rules disagree
    check_all            what became of every word of a lexicon

    pair_strings         testing a string of pairs that a user has aligned
    alignment_search     finding the strings of pairs for a word
    later_spellings      what the levels below a grammar may make of its output
    clauses              saying which rule forces, licenses or rejects each pair
"""
