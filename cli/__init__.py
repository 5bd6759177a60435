"""The command line. Each command parses its arguments, calls the public API and prints.

The `lexfst` command:

    main                  the entry point, which finds a subcommand's module
    build_commands        build, lexc, twolc, sfst, compose, convert, cache, shims
    query_commands        lookup, lookdown, info, coverage, diff
    text_commands         analyse, paradigm, suggest
    diagnostic_commands   explain, lint, check-all, draw
    testing_command       test
    project_commands      init, lsp
    xfst_command          xfst

What the commands share:

    options               common options
    project_defaults      sources and options from lexfst.toml
    default_net           the net to query: a file, or the project's
    word_input            words as arguments, and reports on lines of input
    saving_results        compiling a result, printing its warnings and saving it
    watch                 --watch
    progress              the status line
    check_all_output      the listing of check-all
    console               the standard streams, diagnostics and exit codes

The other programs:

    shells/               the interactive lexc, twolc and xfst shells
    shims/                stand-ins for the commands of HFST, foma and SFST
    lsp/                  the language server
"""
