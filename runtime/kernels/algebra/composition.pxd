from lexfst.runtime.kernels.algebra.state_pairs cimport StatePairs
from lexfst.runtime.kernels.graph cimport Graph
