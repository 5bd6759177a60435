from lexfst.runtime.kernels.algebra.encoding cimport Encoding
from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport Interner, PairMap

# The bits of a state's `traits`
cdef enum:
    HAS_EPSILON = 1
    MATTERS = 2  # final, or with an arc that is not empty: only these tell subsets apart
    UNIVERSAL = 4  # accepts everything, so a subset that holds it needs no other member
    OUT_OF_ORDER = 8  # its labels do not ascend

# What `numbers` holds for a state that has no subset yet, or that cannot reach a final state
cdef enum:
    UNSEEN = -1
    USELESS = -2

# The targets `bucketed[start:end]` of one label, which made the subset `number` while `source` was expanded.
cdef struct Bucket:
    int source
    int start
    int end
    int number

cdef enum:
    RECENT_BUCKETS = 64
