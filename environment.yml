# lexfst with all that it needs, for any system for which conda-forge has pynini. In this folder, run:
#     conda env create -f environment.yml
name: lexfst
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pynini>=2.1.6
  - c-compiler
  - cxx-compiler
  - make
  - pip
  - pip:
      - .
