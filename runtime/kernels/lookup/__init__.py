"""Kernels for look-up and for listing paths, with and without flag diacritics.

depth_first         looking a word up
flag_settings       what each flag does to the values of the features
flag_lookahead      following flags, and avoiding arcs after which a later flag must fail
shortest_distance   each state's distance to a final state
path_lists          counting all paths, and printing long lists
"""
