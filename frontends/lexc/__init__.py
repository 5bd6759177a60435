"""The lexc language.

From text to a `Description`, the syntax tree of all the files of one lexicon:

    dropped_entries       leaves out the entries that a project drops by their comments
    scanner               tokens; foma_scanner has foma's looser reading of entries
    plain_entries         one pattern that reads an ordinary entry, bypassing the parser
    blocks                long runs of such entries, compiled and cached as they are read
    expression_parser     the regular expressions in < > and in Definitions
    lexc.lark, parser     the grammar; running it, and wording its errors
    transformer, syntax   building the tree; its types

From the tree to a net:

    compiler              a trie for each LEXICON, joined by the continuation classes
    forms                 cutting forms into symbols
    expression_compiler   nets for the regular expressions
    lexicon               the result

Warnings and notes:

    lint_entries          likely mistakes in forms, tags and flags
    lint_continuations    lexicons that are undefined, unreachable or dead ends
    dialect_notes         what foma would read in another way

For `lexfst explain` and for editors:

    trace                 the entries that an analysis passes through
    entry_words           the words that pass through one entry
    names                 where lexicons, symbols and definitions are declared and mentioned
"""
