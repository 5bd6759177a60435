"""HFST's commands as functions: what stands behind `lexfst.tools`."""
