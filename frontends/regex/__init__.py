"""Xerox regular expressions, called "the calculus": xfst's expressions, lexc's `< >`, and a part of twolc's.

From text to a syntax tree:
    scanner, rule_commas              text -> tokens
    parser, regex.lark, transformer   tokens -> the tree that `syntax` defines

From the tree to a net:
    environment, terms                what the names stand for, and the tree with its names looked up
    compiler                          the entry point. It does composition itself, and hands on the rest
    rational_operators                concatenation, union and repetition
    operators                         the other operators, with the help of complement, cross_product,
                                      derived_operators, merge, builtin_functions and twolc_operators
    word_lists                        the nets of `@txt"file"` and `@stxt"file"`

Rules:
    rule_compiler, rule_parts         a rule's parts, compiled and checked
    replacement, restriction          the constructions for `->` and `=>`
    symbol_classes, cut_alphabet      the alphabets that those constructions work in

Dialects and editors:
    notation                          the choices on which Xerox, foma and HFST differ
    notes_on_tokens                   the places where another dialect would read the text differently
    notes_on_operators                the places where it would build another net from the same tree
    names                             the names in an expression, for an editor
"""
