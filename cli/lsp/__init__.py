"""The language server. It speaks the protocol; what it says comes from `lexfst.Workspace`.

    server.py        one handler for each request
    connection.py    reading messages, and the errors of the protocol
    watching.py      which files the editor is asked to watch
    buffers.py       the open documents, and the protocol's positions in them
    publishing.py    diagnostics, file by file
    schedule.py      what is compiled when, and what is broken off
    remote.py        a workspace in another process, whose own end is worker.py

Compiling holds Python's lock, so the server's process does none. One worker compiles, and another answers
questions about names, which therefore never wait.
"""
