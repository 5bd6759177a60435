"""Stand-ins for the commands of HFST, foma and SFST.

Each is a `Command`: a row that declares its options, and a function that calls `lexfst.tools` and prints.
"""

# The releases whose commands the stand-ins follow.
HFST_VERSION = "3.16.0"
FOMA_VERSION = "0.10.0alpha"
