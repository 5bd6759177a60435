from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport Interner, PairMap
