"""HFST's commands as functions. `lexfst.tools` makes them public, and the stand-ins call them.

hfst_net            HfstNet; reading, writing and converting it
compilers           hfst-lexc, hfst-twolc and hfst-compose-intersect
regexp2fst          hfst-regexp2fst
unary_operations    hfst-minimize, hfst-invert, hfst-substitute and the other operations on one net
binary_operations   hfst-compose, hfst-disjunct and the other operations on two nets
text_formats        hfst-strings2fst, hfst-txt2fst and hfst-fst2txt
paths               hfst-fst2strings and hfst-summarize
lookup              hfst-lookup and foma's flookup
running_text        hfst-tokenize, hfst-pmatch and hfst-proc
pair_tests          hfst-pair-test
compare             whether two nets, sets of rules or pmatch archives are equivalent
sfst                loading a net for SFST's commands
"""
