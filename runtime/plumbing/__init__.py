"""What has nothing to do with automata: diagnostics, limits, text, files and worker processes.

diagnostics   places in a source, warnings, and the one error type
limits        bounds on what a grammar may ask for
work_log      the warnings and timings of a piece of work
text          decoding text
running_text  reading text that must not be changed, in pieces
binary        reading binary data that may be damaged
files         reading files, and writing them whole or not at all
temporaries   the temporary files behind that writing
dry_runs      sending all writing to another folder
digests       the hash for cache keys
forking       a forked process for each of a few long tasks
worker_pool   forked processes that stay, for many small tasks
"""
