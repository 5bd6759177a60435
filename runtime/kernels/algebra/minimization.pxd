from libc.stdint cimport uint64_t

from lexfst.runtime.kernels.graph cimport Graph

# States of one level that are not yet told apart. In the current round, `dirty` of them are looked at again,
# and `largest` is the number of the largest group among those.
cdef struct Block:
    int level
    int size
    int dirty
    int largest

# The dirty states of one block that have one signature.
cdef struct Group:
    uint64_t signature
    int block
    int size

# The level's states that wait to be looked at are `waiting[start:start + count]`.
cdef struct Level:
    int start
    int count

# What a state is to the refinement
cdef enum:
    CLEAN = 0
    WAITING = 1
    ALONE = 2  # in its block, and so finished
