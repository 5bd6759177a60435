"""xfst scripts: commands on a stack of nets, with the expressions of `frontends/regex`.

vocabulary, scanner, xfst.lark, parser   text -> the commands of `syntax`
interpreter, state, formulas, files      commands -> a plan: which nets are wanted, made from which
plan, crew                               the plan -> nets, from the cache or side by side
edits, compile_replace                   the changes to a net that no expression can state
reports, walks                           what `print`, `test` and `apply` say
lint, chains                             names that look undefined; the rules that a net was composed of
"""
