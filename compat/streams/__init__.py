"""The streams of running text that HFST's commands read and write.

    units             cutting text into the lines or paragraphs that are matched one by one
    pmatch            what hfst-pmatch writes
    tokenize          what hfst-tokenize writes, in all its layouts but one
    giella_cg         that one: constraint grammar's cohorts, with subreadings

    apertium          Apertium's stream format: reserved characters, superblanks and null flush
    proc_words        how hfst-proc matches a word, picks its results and gives them the word's case
    proc_analysis     hfst-proc's analysis, in its four layouts
    proc_generation   hfst-proc's generation

Each `run` function takes a `RunningText`, and yields its output whenever it would have to wait for more input.
"""
