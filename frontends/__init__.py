"""Source text to nets: one package a language, and the regular expressions that lexc and twolc share."""
