"""The interactive shells.

lexc, twolc   the programs `lexc` and `twolc`
xfst          the shell that `lexfst xfst` starts when it is given no script
base          what they share: the command loop, questions, switches and help
keyboard      where their lines come from: a terminal, a pipe or a script
"""
