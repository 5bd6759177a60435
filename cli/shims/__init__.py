"""Stand-ins for the commands of HFST, foma and SFST.

A *stand-in* has the name and the options of a real command, such as hfst-compose, and does its work with lexfst.
Each is a `Command`: a list of its options, and a function that calls `lexfst.tools` and prints.

The stand-ins, in a list `COMMANDS` in each module:

    compilers           hfst-lexc, hfst-twolc, hfst-compose-intersect, hfst-regexp2fst
    xfst_interpreters   hfst-xfst, foma
    operations          hfst-minimize, hfst-compose and the other operations on nets
    net_streams         hfst-fst2fst, hfst-name, hfst-split, hfst-head, hfst-tail
    lookups             hfst-lookup, hfst-optimized-lookup, flookup, cgflookup
    running_text        hfst-pmatch2fst, hfst-pmatch, hfst-tokenize, hfst-proc
    text_formats        hfst-strings2fst, hfst-txt2fst, hfst-fst2txt, hfst-fst2strings
    reports             hfst-summarize, hfst-info, hfst-pair-test
    sfst                fst-compiler, fst-mor, fst-infl, fst-print, fst-generate

What they share:

    declaration         `Command` and `Option`, and the parsing of arguments
    hfst_options        the options that many of HFST's commands have
    stdio               reading and writing files or the standard streams

Running them:

    install             writes a shell script for each stand-in into a folder
    __main__, dispatch  run the stand-in of a given name
    courier.c           under `make`, hands a call to the resident process, which saves starting Python
    resident, worker    that process, and its forks that run the calls
    verifying/          stand-ins that run the real command too, and compare
"""

# The releases whose commands the stand-ins follow.
HFST_VERSION = "3.16.0"
FOMA_VERSION = "0.10.0alpha"
