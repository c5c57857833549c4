"""A start for a large flow, at which each element already has about as much as its rate will be.

In a nearly tight system, such as a mesh, packets must shift over long distances. Element by element
that costs a search of the whole network each. Push–relabel does it for all of them at once. Any
start gives the same result, so this is for speed alone.
"""

import numpy as np

from solver._support._jit import Loop
from solver.sfm._network import Arrays, take


def scratch_for(net: Arrays) -> Arrays:
    """(start, arcs, distance, queue, queued), where node v has arcs[start[v]:start[v + 1]]."""
    parent, _, _, head, mate, *_ = net
    start = np.append(0, np.bincount(head, minlength=len(parent)).cumsum())
    arcs = head[mate].argsort(kind="stable").astype(head.dtype)
    return start, arcs, *np.empty((2, len(parent)), head.dtype), np.empty(len(parent), np.bool_)


@Loop
def sweep(net: Arrays, scratch: Arrays, wants: Arrays) -> bool:
    """Push what nodes have beyond their wants towards those who lack: whether any could move."""
    _, _, free, head, mate, _, room, size = net
    start, arcs, distance, queue, queued = scratch
    want, far, reached, scanned = wants[0], len(free), 0, 0
    for node in range(far):
        distance[node], queued[node] = far, True
        if free[node] < want[node]:
            distance[node], queue[reached] = 0, node
            reached += 1
    while scanned < reached:
        node, scanned = queue[scanned], scanned + 1
        for at in range(start[node], start[node + 1]):
            arc = arcs[at]
            if room[arc] > 0 and distance[head[arc]] == far:
                distance[head[arc]], queue[reached] = distance[node] + 1, head[arc]
                reached += 1
    # The farthest go first, so that one wave carries everything. The queue runs backwards, round
    # and round, until the distances are too stale to be worth following.
    front, back, work = reached - 1, -1, 0
    while front > back and (front >= 0 or work < 2 * len(head)):
        node, front = queue[front % far], front - 1
        queued[node] = False
        while free[node] > want[node] and distance[node] < far:
            nearest = far
            work += start[node + 1] - start[node]
            for at in range(start[node], start[node + 1]):
                arc = arcs[at]
                other, amount = head[arc], min(size[arc] - room[arc], free[node] - want[node])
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
