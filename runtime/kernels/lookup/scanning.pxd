from lexfst.runtime.kernels.hashing cimport Interner
from lexfst.runtime.kernels.lookup.chart cimport Chart
from lexfst.runtime.kernels.lookup.chart_readings cimport ChartReadings
from lexfst.runtime.kernels.lookup.text_symbols cimport TextSymbols
