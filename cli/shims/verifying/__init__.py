"""Verifying stand-ins, which run both the real command and ours, and note whether they agree.

__main__     one call: runs both, has them judged, and ends as the real command did
arguments    what a command line says about its standard input and its output
processes    running the real command while a copy is kept of its streams, and running ours apart
judging      comparing the two commands' nets and text
verdicts     the record of the calls, in the stand-ins' folder
report       `lexfst shims --report`
"""
