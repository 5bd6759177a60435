from lexfst.runtime.kernels.lookup.flag_settings cimport FlagSettings
from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport Interner, PairMap
from lexfst.runtime.kernels.twolevel.rule_tables cimport RuleTables
