"""Longest match over a set of symbols, on UTF-8 text.

With `+P` and `+Pl` added, `+Plx` starts with `+Pl`, and `+x` with the one character `+`, which has no label.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.hashing import PairMap


class LongestMatch:
    """A trie of symbols over bytes."""

    if TYPE_CHECKING:
        children: PairMap  # (node, byte) -> node; the root is 0
        labels: vector[int]  # of the symbol that ends at each node, or -1
        first: vector[int]  # the root's child for each byte, or -1
        has_children: vector[int]  # of each node; with this and `first`, most characters need no hashing
        length: int  # of the last match, in bytes
        may_go_on: bool  # whether the text of the last match ended where a longer symbol could still follow

    def __cinit__(self) -> None:
        self.children = PairMap()
        self.labels.push_back(-1)
        self.has_children.push_back(0)
        self.first.assign(256, -1)

    def add(self, text: bytes, label: cython.int) -> None:
        node: cython.int = 0
        byte: cython.uchar
        for byte in text:
            self.has_children[node] = 1
            child: cython.int = self.children.setdefault(node, byte, self.labels.size())
            if child == cython.cast(cython.int, self.labels.size()):
                self.labels.push_back(-1)
                self.has_children.push_back(0)
            if node == 0:
                self.first[byte] = child
            node = child
        self.labels[node] = label

    def match(self, text: cython.p_const_char, size: cython.int) -> cython.int:
        """The label of the longest symbol that starts the text. It also sets `length`.

        If no symbol does, the label is -1 and the length is that of the first character.
        """
        label: cython.int = -1
        node: cython.int = 0
        at: cython.int
        self.may_go_on = False
        for at in range(size):
            byte: cython.uchar = text[at]
            node = self.children.get(node, byte) if at else self.first[byte]
            if node < 0:
                break
            if self.labels[node] >= 0:
                label = self.labels[node]
                self.length = at + 1
            if not self.has_children[node]:
                break
        else:
            self.may_go_on = True
        if label < 0:
            self.length = 1
            while self.length < size and text[self.length] & 0xC0 == 0x80:  # the character goes on
                self.length += 1
        return label
