"""pmatch scripts: patterns that find, tag and rewrite stretches of running text.

scanner                            text -> tokens, with `@include` pasted in
parser, pmatch.lark, transformer   tokens -> the statements that `syntax` defines
definitions                        what each name stands for, and the errors and warnings about names
compiler                           the entry point. It hands the ordinary operators to the calculus in regex/
constructs                         the nets of contexts, lists and the built-in sets
casing                             UpCase, Cap and their relatives
names                              the names in a script, for an editor
"""
