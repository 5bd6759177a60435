"""Kernels for the algebra: building, determinizing, minimizing and combining graphs.

    trie, alignment             lexicon entries as paths, and the pairing of their two sides
    determinization             trimming, epsilon removal and the subset construction
    minimization                merging the equivalent states of a deterministic graph
    renumbering                 putting a relabelled minimal graph back in order
    encoding                    one number for each (upper, lower, weight)
    composition, intersection   products of two graphs; `intersection` also has the difference
    state_pairs                 the walk over pairs of states that those two share
    exclusion                   `X .o. ~Y` without the complement of Y
    minimal_reversal            reversing and minimizing a deterministic graph in one step
    substitution                putting a graph in the place of an arc
    reweighting                 changing weights by any function
    arc_counts, label_classes   statistics of arcs, and the labels that a graph treats alike

Where OpenFst has the same operation, `nets/engine.py` chooses between it and the kernel.
"""
