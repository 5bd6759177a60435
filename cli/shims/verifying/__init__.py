"""Verifying stand-ins, which run both the real command and lexfst's, and note whether they agree.

In this package, "ours" is lexfst's plain stand-in for the command.

    __main__     one call: runs both commands, compares them, and ends as the real command did
    arguments    what a command line says about its standard input and its output
    processes    running the real command while its streams are copied, and running ours in a child process
    comparison   comparing the two commands' nets and text
    verdicts     the record of the calls, in the stand-ins' folder
    report       `lexfst shims --report`
"""
