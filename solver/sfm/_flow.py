"""Min cuts for packets, by one flow that is kept from each element to the next.

A new element gathers all that it holds, pushing others to their remaining packets along augmenting
paths, and then sets λ free. If it could not gather everything, the elements that its last search
reached are the smallest minimiser. They fuse into one block, which then draws all of its packets
but λ. `_network.py` has the terms.
"""

from typing import Any

import numpy as np

from solver._support._jit import Loop, helper
from solver.sfm._network import END, UNLISTED, Arrays, block_of, enlist, take
from solver.sfm._regroup import Array

UNREACHED = -1
GOING, MERGED, STUCK = range(3)

_DENSE = 32
"""Arcs for each element."""

WORK = 40_000
"""Steps before the loop returns to Python, to be interrupted or swapped for compiled code.

Interpreted, they must take much less time than loading that code does.
"""

_PASSES = 4
"""An element is stuck once its searches add up to so many passes over the network."""


def scratch_for(net: Arrays, borrowing: bool) -> Arrays:
    """(level, cursor, queue, path, lack, steps) of searches, and (first, next, amount) of loans."""
    parent, _, free, head, *_ = net
    steps, loans = np.empty((len(head), 2), head.dtype), len(head) * borrowing
    return (
        *np.full((4, len(parent)), UNREACHED, head.dtype),
        *(np.zeros_like(free), steps),
        *(np.array([END]), np.full(loans, UNLISTED, head.dtype), np.zeros(loans, free.dtype)),
    )


@helper
def _search(
    net: Arrays, scratch: Arrays, elements: int, root: Any, need: Any, thick: Any
) -> tuple[int, int, bool, Any]:
    """Level the nodes around `root` until enough is free. Blocks get even levels, packets odd.

    It passes over arcs with less than a third of `thick` and of their size as room. The result is
    (nodes reached, arcs met, if any is free, the most room that it passed over).
    """
    parent, first_open, free, head, _, next_open, room, size = net
    level, cursor, queue, _, _, steps = scratch[:6]
    queue[0], level[root], cursor[root] = root, 0, END
    reached, scanned, eager, taken, met, found, patience = 1, 0, 0, 0, 0, 0, len(level)
    widest = 0
    while scanned < reached and found < need and scanned <= patience:
        # A packet has its turn at once, since what is free may be with its owners.
        while eager < reached and queue[eager] < elements:
            eager += 1
        if eager < reached:
            node, eager = queue[eager], eager + 1
        else:
            node, scanned = queue[scanned], scanned + 1
            if node >= elements:
                continue
        before, arc = END, first_open[node]
        while arc != END and found < need:
            after, left = next_open[arc], room[arc]
            met += 1
            if left == 0:
                next_open[arc] = UNLISTED
                if before == END:
                    first_open[node] = after
                else:
                    next_open[before] = after
                arc = after
                continue
            if left + left + left < min(size[arc], thick):
                widest = max(widest, left)
            else:
                other = block_of(parent, head[arc])
                new = level[other] == UNREACHED
                if new:
                    level[other] = (level[node] | 1) + (other < elements)
                    queue[reached], cursor[other] = other, END
                    reached += 1
                if free[other] > 0 and (new or other < elements):
                    # Look as far again: an augmentation is cheap beside the search that finds it.
                    patience = min(patience, 2 * scanned + 8)
                    found += min(free[other], left)
                if free[other] > 0 or level[other] > level[node]:
                    steps[taken, 0], steps[taken, 1] = node, other
                    taken += 1
            before, arc = arc, after
    # In a dense network, those that the search stopped short of are seldom dead ends.
    if len(head) > _DENSE * elements:
        for at in range(scanned, reached):
            cursor[queue[at]] = first_open[queue[at]]
    # A node gets a cursor only if it leads to something free, which spares `_augment` a walk.
    for at in range(taken - 1, -1, -1):
        if cursor[steps[at, 1]] != END or free[steps[at, 1]] > 0:
            cursor[steps[at, 0]] = first_open[steps[at, 0]]
    return reached, met, found > 0, widest


@helper
def _augment(net: Arrays, scratch: Arrays, root: Any, need: Any, borrow: bool) -> tuple[Any, int]:
    """Move up to `need` to `root` along rising levels, as Dinic does: (amount, steps).

    Each node on the path collects all it can before it passes any on, so crumbs travel together.
    Round a long ring they may still go one by one, so it gives up once the element is stuck.
    """
    parent, _, free, head, _, next_open, room, _ = net
    level, cursor, _, path, lack, _, first_loan, next_loan, loan = scratch
    depth, steps, path[0], lack[0] = 0, 0, root, need
    while True:
        other, steps = path[depth], steps + 1
        arc = cursor[other]
        if arc == END or lack[depth] == 0 or steps > WORK + _PASSES * len(head):
            if depth == 0:
                return need - lack[0], steps
            depth -= 1
            arc = cursor[path[depth]]
            amount = min(room[arc], lack[depth]) - lack[depth + 1]
        else:
            node, other = other, block_of(parent, head[arc])
            amount = min(room[arc], lack[depth])
            if amount == 0 or free[other] == 0:
                if amount > 0 and level[other] > level[node] and cursor[other] != END:
                    depth += 1
                    path[depth], lack[depth] = other, amount
                else:
                    cursor[node] = next_open[arc]
                continue
            amount = min(amount, free[other])
            free[other] -= amount
        if amount > 0:
            take(net, arc, other, amount)
            lack[depth] -= amount
            if borrow:
                loan[arc] += amount
                enlist(first_loan, next_loan, 0, arc)


@helper
def _close_loans(net: Arrays, scratch: Arrays, repay: bool) -> None:
    """Send back all that was borrowed, or else keep it."""
    parent, _, free, head, mate, _, _, _ = net
    first_loan, next_loan, loan = scratch[6:]
    while first_loan[0] != END:
        arc = first_loan[0]
        if repay:
            taker = block_of(parent, head[mate[arc]])
            take(net, mate[arc], taker, loan[arc])
            free[taker] -= loan[arc]
            free[block_of(parent, head[arc])] += loan[arc]
        first_loan[0], next_loan[arc], loan[arc] = next_loan[arc], UNLISTED, 0


@helper
def _absorb(net: Arrays, root: Any, block: Any) -> None:
    """Fuse `block` into `root`. Its open arcs all end among those who fuse, or at their packets."""
    parent, first_open, _, _, _, next_open, _, _ = net
    parent[block] = root
    while first_open[block] != END:
        arc = first_open[block]
        first_open[block], next_open[arc] = next_open[arc], UNLISTED


@helper
def _release(net: Arrays, root: Any, start: Array, elements: int) -> None:
    """Leave what `root` has free at its packets' nodes, where their holders find it at once."""
    _, _, free, head, mate, _, room, size = net
    for arc in range(start[root], start[root + 1]):
        amount = min(free[root], size[arc] - room[arc])
        if amount > 0 and head[arc] >= elements:
            take(net, mate[arc], root, amount)
            free[root] -= amount
            free[head[arc]] += amount


@Loop
def raise_rates(
    net: Arrays, scratch: Arrays, given: Arrays, found: Arrays, turn: int, until_merge: bool
) -> tuple[int, int, int]:
    """Saturate order[turn], order[turn + 1], … for a while: (turn, work, why it returned).

    Element e stops gathering at caps[e] + lams[e] + 1; the extra unit tells a tight set from a
    slack one. With λ = −1 nothing is set free and ties do not merge. One that is known to stay
    `alone` gets its rate without drawing it.

    If `link` is not empty, nobody is fused, and a rate counts on top of what its element already
    draws. One that falls short is linked to those it reached whose rates are positive.
    """
    parent, first_open, free, head = net[:4]
    level, cursor, queue = scratch[:3]
    order, start, holds, lams, caps, alone = given
    rates, drawn, link = found
    elements, apart, borrowing, work = len(rates), len(link) > 0, len(scratch[-1]) > 0, 0
    while turn < len(order) and work < WORK:
        root = order[turn]
        turn, work = turn + 1, work + 1
        if parent[root] != root:
            continue
        lam, held = lams[root], drawn[root] + free[root]
        # No minimiser gains by a rate that is not positive.
        if alone[root] or (holds[root] <= lam and not apart):
            rates[root] = min(holds[root] - lam, caps[root])
            continue
        goal, kept = min(holds[root], caps[root] + lam + 1), drawn[root] if apart else 0
        # One that has its rate already only tests for λ more, and leaves the others as they were.
        borrow = borrowing and held + lam >= goal
        free[root], cursor[root] = 0, first_open[root]
        held += _augment(net, scratch, root, max(goal - held, 0), borrow)[0]
        merged, any_free, thick, limit = False, True, 0, goal
        while held < goal and any_free:
            if work > WORK + _PASSES * len(head):
                free[root] = held - drawn[root]
                _close_loans(net, scratch, False)
                return turn - 1, work, STUCK
            need = goal - held
            reached, met, any_free, widest = _search(net, scratch, elements, root, need, thick)
            work += met
            if any_free:
                moved, steps = _augment(net, scratch, root, need, borrow)
                # A few steps for each arc met are the usual cost of a search.
                held, work = held + moved, work + max(steps - 4 * met, 0)
            elif widest > 0:  # That proves nothing. Admit thinner arcs, or all if trying is costly.
                any_free, limit = True, widest if 16 * reached < len(level) else 0
            # Shortest paths are often trickles, so after the first try only thick ones count.
            thick = min(limit, goal - held)
            for at in range(reached):
                node = queue[at]
                level[node] = UNREACHED
                if not any_free and node < elements:
                    if not apart:
                        merged = True
                        _absorb(net, root, node)
                    elif rates[node] > 0:
                        link[block_of(link, node)], merged = root, True
        rates[root] = min(held - kept - max(lam, 0), caps[root])
        drawn[root] = kept + max(rates[root], 0)
        free[root] = held - drawn[root]
        _close_loans(net, scratch, not merged)
        _release(net, root, start, elements)
        if merged and until_merge:
            return turn, work, MERGED
    return turn, work, GOING
