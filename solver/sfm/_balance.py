"""Push–relabel, which brings nodes what they want where augmenting paths would take too long.

Paths are slow when much must shift over long distances, as in a mesh, or in many small amounts, as
to the hub of a fan. This only moves what is free, so it changes no result.
"""

from typing import Any

import numpy as np

from solver._support._jit import Loop
from solver.sfm._network import Arrays, blocks, take
from solver.sfm._regroup import Array


def balanced(net: Arrays, wants: Array, bits: int, rounds: int) -> Arrays:
    """The network, once the nodes have what can reach them of their `wants`, or after `rounds`."""
    parent, _, _, head, mate, *_ = net
    end = blocks(parent)[head]
    # Block v has the arcs arcs[start[v]:start[v + 1]], which lead to ends[start[v]:start[v + 1]].
    start = np.append(0, np.bincount(end, minlength=len(parent)).cumsum())
    arcs = end[mate].argsort(kind="stable").astype(head.dtype)
    scratch = *np.empty((2, len(parent)), head.dtype), np.empty(len(parent), np.bool_)
    call: list[Any] = [net, (start, arcs, end[arcs], wants), scratch]
    for _ in range(rounds):
        if not _sweep.run(len(head), call, bits):
            break
    return tuple(call[0])


@Loop
def _sweep(net: Arrays, given: Arrays, scratch: Arrays) -> bool:
    """Push what nodes have beyond their wants towards those who lack: whether more may move."""
    _, _, free, _, mate, _, room, size = net
    start, arcs, ends, want = given
    distance, queue, queued = scratch
    far, reached, scanned = len(free), 0, 0
    for node in range(far):
        distance[node], queued[node] = far, True
        if free[node] < want[node]:
            distance[node], queue[reached] = 0, node
            reached += 1
    while scanned < reached:
        node, scanned = queue[scanned], scanned + 1
        for at in range(start[node], start[node + 1]):
            if distance[ends[at]] == far and room[arcs[at]] > 0:
                distance[ends[at]], queue[reached] = distance[node] + 1, ends[at]
                reached += 1
    # The farthest go first, so that one wave carries everything. The queue runs backwards, round
    # and round, until the distances are too stale to be worth following.
    front, back, work = reached - 1, -1, 0
    while front > back and (front >= 0 or work < 2 * len(arcs)):
        node, front = queue[front % far], front - 1
        queued[node] = False
        while free[node] > want[node] and distance[node] < far:
            nearest = far
            work += start[node + 1] - start[node]
            for at in range(start[node], start[node + 1]):
                arc, other = arcs[at], ends[at]
                amount = min(size[arc] - room[arc], free[node] - want[node])
                if amount > 0 and distance[other] < distance[node]:
                    take(net, mate[arc], node, amount)
                    free[node] -= amount
                    free[other] += amount
                    if not queued[other]:
                        queue[back % far], queued[other], back = other, True, back - 1
                elif amount > 0 and other != node:
                    nearest = min(nearest, distance[other] + 1)
            if free[node] > want[node]:
                distance[node] = nearest
    return front > back
