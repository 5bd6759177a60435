"""Xerox regular expressions: the operators that lexc and twolc have in common."""
