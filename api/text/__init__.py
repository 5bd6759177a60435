"""Running text.

tokenizer   `Tokenizer`, a compiled pmatch script
tokens      `Token` and `Reading`, and scanning a text into them
"""
