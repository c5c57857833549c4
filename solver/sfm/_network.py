"""Packets as a flow network, in which an element with rate r draws r units from those it holds.

The nodes are the elements, and then the packets with three or more holders. A packet with two
holders is a pair of arcs between them, and a larger one has such a pair to each holder. Every unit
of a packet is at some node, and what a node has but does not draw is *free*. An arc's *room* is how
much its tail could still take from its head. With its mate's, it adds up to the packet's size.

Each node lists its *open* arcs, those with room. Stale entries drop when a search meets them. So a
packet lists its few owners and not its many holders, and even a huge block has a short list.
"""

from typing import Any

import numpy as np

from solver._support._jit import Loop, helper
from solver.sfm._regroup import Array, Holdings

Arrays = tuple[Array, ...]

END, UNLISTED = -1, -2


def network(holdings: Holdings) -> Arrays:
    """(parent, first_open, free) by node, and (head, mate, next_open, room, size) by arc.

    A node's parents lead to the one that stands for its block. Nobody draws anything yet, and of
    two holders the later has the packet.
    """
    start, packet, weight = holdings
    holders = np.bincount(packet, minlength=len(weight))
    large = holders[holders > 2]
    nodes, arcs = len(start) - 1 + len(large), len(packet) + int(large.sum())
    # Narrow indices keep more of a large network in the processor's cache.
    index = np.int32 if arcs < 2**31 else np.int64
    parent, first_open = np.arange(nodes, dtype=index), np.full(nodes, END, index)
    head, mate, next_open, about = np.empty((4, arcs), index)
    at, first_arc = np.full((2, len(weight)), END, index)
    found = first_open, head, mate, next_open, about, at, first_arc
    _connect.run(arcs, [(start, packet, holders), found])
    size, free = weight[about], np.zeros(nodes + 1, weight.dtype)
    np.add.at(free, at, weight)  # A packet that nobody holds goes to the spare last place.
    room = np.zeros(arcs, weight.dtype)
    np.copyto(room, size, where=next_open != UNLISTED)
    return parent, first_open, free[:-1], head, mate, next_open, room, size


@Loop
def _connect(given: Arrays, found: Arrays) -> None:
    """Fill in the arcs, the packet that each is `about`, and the node that each packet is `at`."""
    start, packet, holders = given
    first_open, head, mate, next_open, about, at, first_arc = found
    nodes, arcs = len(start) - 1, len(packet)
    for element in range(len(start) - 1):
        for arc in range(start[element], start[element + 1]):
            p, next_open[arc] = packet[arc], UNLISTED
            if holders[p] > 2:
                if at[p] == END:
                    at[p], nodes = nodes, nodes + 1
                other, back, next_open[arcs], arcs = at[p], arcs, UNLISTED, arcs + 1
                enlist(first_open, next_open, element, arc)
            elif at[p] == END:  # The arc is a loop, unless a second holder comes.
                other, back, at[p], first_arc[p] = element, arc, element, arc
            else:
                other, back, at[p] = at[p], first_arc[p], element
                enlist(first_open, next_open, other, back)
            head[arc], mate[arc], about[arc] = other, back, p
            head[back], mate[back], about[back] = element, arc, p


def blocks(parent: Array) -> Array:
    """`block_of` for every node."""
    while not ((above := parent[parent]) == parent).all():
        parent = above
    return parent


@helper
def block_of(parent: Array, node: Any) -> Any:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@helper
def enlist(first: Array, following: Array, key: Any, arc: Any) -> None:
    if following[arc] == UNLISTED:
        following[arc] = first[key]
        first[key] = arc


@helper
def take(net: Arrays, arc: Any, giver: Any, amount: Any) -> None:
    """Use `amount` of the room of an arc into the block `giver`, which may then take it back."""
    _, first_open, _, _, mate, next_open, room, _ = net
    room[arc] -= amount
    room[mate[arc]] += amount
    enlist(first_open, next_open, giver, mate[arc])
