"""Project files, which are named lexfst.toml.

settings          finding and reading a project file, with an error for each bad value
file_patterns     the files that a pattern such as `stems/*.lexc` matches
toml_places       the line and column of each key and string, for errors

init              `lexfst init`: guessing a project from the files in a folder
source_folder     the files that the guess looks at
project_guess     a guess, and its text
giellalt_layout   the guess for a GiellaLT language
apertium_layout   the guess for an Apertium language
"""
