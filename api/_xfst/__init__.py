"""xfst in the API: compiling, the interpreter, and following a word down a chain of rules."""
