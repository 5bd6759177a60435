"""Stand-ins for the commands of HFST, foma and SFST.

Each is a `Command`: a row that declares its options, and a function that calls `lexfst.tools` and prints.
"""
