from lexfst.runtime.kernels.graph cimport Graph, GraphBuilder
from lexfst.runtime.kernels.hashing cimport PairMap
