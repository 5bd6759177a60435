"""Source text to nets.

There is a package for each language: lexc/, twolc/, xfst/, pmatch/ and sfst/. None imports another. regex/ has the
Xerox regular expressions that the first four share. The modules here serve all of them:

    session         a compilation's access to files, the cache, processes and the other languages
    dialects        the choices on which the Xerox manuals, HFST and foma differ
    dialect_notes   telling the user that a text may be meant for another dialect
    tokens          what the scanners make, and errors that point at a token
    parsing         running lark's parser over those tokens
    lalr_tables     making, saving and loading the parser's tables
    names           where names are declared and mentioned, for an editor
"""
