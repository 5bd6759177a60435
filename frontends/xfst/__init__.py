"""xfst scripts: commands on a stack of nets, with the expressions of `frontends/regex`.

A command does not build its net at once. It adds a *step* to a *plan*, which is carried out later; see plan.py.

From text to commands:
    scanner, xfst.lark, parser          text -> the commands that `syntax` defines
    command_names                       each command's spellings and its line of help

From commands to a plan:
    interpreter                         the entry point. It hands each command to one of the next four
    state_commands                      define, push, pop, set and the like, which change no net's paths
    file_commands                       read, load and save
    stack_commands                      the operations on the stack's nets, such as `compose net`
    output_commands                     print, write, test and apply
    state, variables, persistent        what one command leaves for the next, and containers that copy cheaply
    expression_steps, files             the steps for an expression, and for a file
    expansion_limit                     the limit on how much a script may repeat

From the plan to nets:
    plan, scheduler                     each step's net, from the cache or from a worker process
    chain_prefixes                      resuming a long composition after an edit
    alphabet_commands, substitution,    the changes to a net that no expression can state
    compile_replace

Output:
    reports, net_tests                  what print, write, apply and test find out
    symbol_paths, long_lists            a net's paths: one at a time, and all at once by kernels
    layouts/                            the wording: lexfst's, foma's or HFST's

Dialects and tools:
    conventions, dialect_notes          where the dialects differ, and the notes that say so
    lint                                warnings about names that look undefined
    chain_links                         the rules that a net was composed of, for `explain`
    names                               the names in a script, for an editor
"""
