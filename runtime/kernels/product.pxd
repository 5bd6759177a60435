from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport Interner, PairMap
from lexfst.runtime.kernels.ruletables cimport RuleTables
