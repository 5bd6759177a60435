"""The language server. It speaks the protocol; what it says comes from `lexfst.Workspace`.

    server        one handler for each request
    connection    reading the editor's messages, and the errors of the protocol
    watching      which files the editor is asked to watch
    buffers       the open documents, and the protocol's positions in them
    publishing    sending diagnostics, file by file
    schedule      what is compiled when, and what is interrupted
    remote        the server's handle on a workspace in a worker process
    worker        that process
    messages      what the server and a worker send each other

Compiling holds Python's global interpreter lock, so the server's own process compiles nothing. It has two workers.
One compiles. The other answers questions about names, so those never wait for a compilation.
"""
