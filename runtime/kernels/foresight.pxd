from lexfst.runtime.kernels.backward cimport Sweep
from lexfst.runtime.kernels.flagstates cimport FlagStates
from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport Interner, PairMap
