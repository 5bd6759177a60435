"""xfst scripts: commands on a stack of nets, with the expressions of `frontends/regex`.

vocabulary, scanner, xfst.lark, parser   text -> the commands of `syntax`
interpreter, state, formulas, files      commands -> a plan: which nets are wanted, made from which
plan, scheduler                               the plan -> nets, from the cache or side by side
persistent, growth                       a state that is cheap to keep; the bounds on what a script repeats
edits, substitution, compile_replace     the changes to a net that no expression can state
printing, reports, walks, listing        what `print`, `test` and `apply` say
layouts/                                 the wording of that: lexfst's, foma's and HFST's
conventions, differences                 where the dialects differ, and the notes that say so
lint, chains                             names that look undefined; the rules that a net was composed of
"""
