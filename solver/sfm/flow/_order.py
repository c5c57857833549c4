"""Orders of the turns, for when only the blocks matter.

An element must search past all the earlier ones around it that have no excess. From the hubs
outwards those are always many, so in every order the elements with few packets go first.
"""

import numpy as np

from solver._support._jit import Loop
from solver.sfm.flow._holdings import Array, Holdings, lengths
from solver.sfm.flow._network import END, index_type

_UNSEEN = -1


def walking_order(holdings: Holdings, system_of: Array | None = None) -> Array:
    """Depth first, so that an element finds next door the λ that the one before it gave back."""
    start, packet, weight = holdings
    index = index_type(len(packet) + len(start))
    rank, first = np.full(len(start) - 1, _UNSEEN, index), np.full(len(weight), END, index)
    following, holder, stack = np.empty((3, len(packet) + 1), index)
    _walk.run(len(packet), start, packet, first, following, holder, stack, rank)
    return _few_packets_first(start, rank, system_of)


def scattered_order(holdings: Holdings, system_of: Array | None = None) -> Array:
    """As if at random, so that until the end some who are still to come are near everyone."""
    # A hash, because seeding a random generator takes longer than solving a small system.
    noise = np.arange(len(holdings.start) - 1, dtype=np.uint32) * 0x9E3779B9
    noise ^= noise >> 15
    return _few_packets_first(holdings.start, noise * 0x85EBCA6B, system_of)


def _few_packets_first(start: Array, rank: Array, system_of: Array | None) -> Array:
    """Sort by subsystem, then by the power of two of the degree, then by a `rank` of 32 bits."""
    key = np.frexp(lengths(start))[1].astype(np.int64)
    if system_of is not None:
        key += system_of << 6
    order: Array = ((key << 32) + rank).argsort()
    return order


@Loop
def _walk(
    start: Array,
    packet: Array,
    first: Array,
    following: Array,
    holder: Array,
    stack: Array,
    rank: Array,
) -> None:
    """Fill in each element's `rank` in the walk. Packet p's holders are a list from first[p]."""
    for element in range(len(rank)):
        for arc in range(start[element], start[element + 1]):
            holder[arc], following[arc], first[packet[arc]] = element, first[packet[arc]], arc
    visited = 0
    for origin in range(len(rank)):
        stack[0], depth = origin, 1
        while depth:
            depth -= 1
            element = stack[depth]
            if rank[element] != _UNSEEN:
                continue
            rank[element], visited = visited, visited + 1
            for arc in range(start[element], start[element + 1]):
                # Each packet's holders go on the stack only once.
                at, first[packet[arc]] = first[packet[arc]], END
                while at != END:
                    stack[depth], depth, at = holder[at], depth + 1, following[at]
