"""Asking about a grammar or a net.

explain             the public function
explain_word        why a word has or lacks an analysis
explain_cascade     why an analysis has or lacks a form. It hands each part of a cascade to one of the next three.
explain_filtering   the entries of an analysis, in a project that hides tags or drops paths
explain_twolc       the explanation for twolc rules
explain_xfst        the explanation for an xfst script
blocking_rule       for explain_xfst: follows a word through a chain of nets, and finds the one that blocks a form

run_tests           GiellaLT's and Apertium's tests
check_all           what became of each word of a lexicon
coverage            how much of a text a net can analyse
diff                the analyses whose forms differ between two nets
draw                drawings of nets, rules and continuation classes
"""
