"""The twolc language. "The twolc chapter" in these modules is Xerox's manual of it, from 2003.

From text to a syntax tree:

    scanner               tokens
    twolc.lark, parser    the grammar; running it, and wording its errors
    transformer, syntax   building the tree; its types

From the tree to automata, in this order; `compiler` runs the others:

    variables             the members of sets, and the values of a where clause
    alphabet              the feasible pairs
    subrules              a rule for each centre, with all names resolved
    conflicts             finding and resolving conflicts, with the help of site_comparison
    compiler              what each arrow forbids, and the automata of the rules
    terms                 the expressions that those steps pass on; read this first for *sites*

Warnings and notes:

    lint                  likely mistakes in symbols, pairs and names
    conflict_report       conflicts, as warnings
    dialect_notes         what HFST would read in another way

For `lexfst explain` and for editors:

    clauses               an automaton for each thing that a rule forbids
    rule_domain           an automaton for the words on which a rule acts
    names                 where sets, definitions, variables and symbols are declared and mentioned
"""
