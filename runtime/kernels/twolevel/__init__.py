"""Kernels for two-level rules.

compose_intersect   the product of a lexicon with many rules
lexicon_filter      the arcs of a lexicon that a word needs, and samples of its words
rule_tables         rules as dense transition tables, which the other two read
"""
