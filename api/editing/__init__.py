"""Grammars that are being edited: what stands behind `lexfst.Workspace`.

    workspace            the public class; it finds the project of a file, and hands each question on
    open_files           unsaved text, telling whether a file has changed, and reading or guessing lexfst.toml

Questions about names, which compile nothing:

    name_index           definitions, references, renaming, completion and outlines across a project's files

Questions that need compiled nets:

    live_grammar         the compiled parts of one project, and the checks that give its diagnostics
    compile_step         one such part, which is compiled again only when its inputs change
    mended_lexicon       a lexicon without the lines that have errors
    test_marks           failing tests, as diagnostics
    hover                example words for a lexc entry or a twolc rule
    definition_effects   example words for a definition of an xfst script or a variable of an SFST program
"""
