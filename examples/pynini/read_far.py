"""Using the FAR of build_far.py with pynini alone. lexfst need not be installed.

python read_far.py nouns.far
"""

import sys

import pynini
from pynini.lib import rewrite

archive = pynini.Far(sys.argv[1])
standard, typed = archive["STANDARD"], archive["TYPED"]

print(rewrite.top_rewrite("çocuk+N+Acc", standard))
print(rewrite.top_rewrite("çocuk+N+Acc", typed))
print(*rewrite.rewrites("gozumden", pynini.invert(typed)))
