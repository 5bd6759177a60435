from lexfst.runtime.kernels.graph cimport Graph, Sketch
from lexfst.runtime.kernels.hashing cimport PairMap
