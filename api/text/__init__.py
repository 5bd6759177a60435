"""Running text and paradigms.

tokenizer          `Tokenizer`, a compiled pmatch script
tokens             `Token` and `Reading`, and scanning a text into them
analysing          cutting a whole text into tokens, and streaming their analyses
token_formats      the formats of that stream

paradigm           `Paradigm`, all forms of a lemma
paradigm_layout    its tables
paradigm_formats   its text, CSV, JSON and HTML
"""
