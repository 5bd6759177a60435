"""The SFST language.

make                             the entry point: the cache, and the other programs that a program needs
scanner                          text -> tokens
parser, sfst.lark, transformer   tokens -> the statements that `syntax` defines
compiler                         statements -> nets
ranges, agreement                lists of symbols and the alphabet; agreement variables
rule_compiler, rule_formulas     a rule's parts, compiled and checked; the constructions of the rules
composition_order                the order in which `a || b || c` is composed
lexicon                          lexicon files
names                            the names in a program, for an editor
"""
