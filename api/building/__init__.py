"""From sources to nets.

The public functions and classes:

    compile            compile_lexc, compile_twolc, compile_sfst, compose, build and lint
    compile_xfst       compile_xfst and compile_regex
    compile_pmatch     compile_pmatch
    xfst_interpreter   XfstInterpreter, which runs commands one at a time
    preview            look-up through a lexicon and its rules, without composing them in full
    load               opening saved nets, rule sets and tokenizers

What they are made of:

    inputs             a source in memory, and which language it is in
    input_mistakes     better errors for a file of the wrong kind, or for a file name given as text
    job                one call of a compiling function: its options, its session and its report
    pipeline           the steps of a build: compile the lexicon, compile each level of rules, compose them
    filtering          what a project adds to those steps: dropped paths, hidden tags, filters and marks
    cache              the build cache on disk
    xfst_file_formats  gives the xfst frontend the lexc compiler and the file formats
    option_names       the names of dialects, engines, limits and formats
"""
