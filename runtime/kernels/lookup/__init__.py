"""Kernels for look-up, for matching and for listing paths, with and without flag diacritics.

depth_first         looking a word up
flag_settings       what each flag does to the values of the features
flag_lookahead      following flags, and avoiding arcs after which a later flag must fail
shortest_distance   each state's distance to a final state
path_lists          counting all paths, and printing long lists
next_symbols        which symbols each state can read next
side_subsets        the strings of one side, determinized as they are walked
nearest_strings     the strings of a side that are nearest to a word

Matching in running text:

match_index         the nets of a matcher, with their arcs sorted
text_symbols        cutting text into symbols, and the labels that each symbol matches
chart               all paths from one place in a text
chart_readings      the readings of a chart's longest match
scanning            from match to match through a text
match_structs.pxd   the C structs of those modules
"""
