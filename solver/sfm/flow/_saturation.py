"""A whole saturation, and what to do when its searches grow long."""

import numpy as np

from solver.sfm.flow._flow import FEW_ELEMENTS, Amounts, Flow
from solver.sfm.flow._holdings import Array, Holdings, lengths
from solver.sfm.flow._order import scattered_order, walking_order

PASSES = 8
"""A flow is slow once its searches add up to so many passes over the network."""


def finest_roots(holdings: Holdings, bits: int, lam: Amounts) -> Array:
    """For each element, the one that stands for its block in the finest minimiser at λ ≥ 0."""
    flow = try_unbalanced(holdings, bits, lam)
    if flow.gave_up:
        flow = Flow(holdings, bits)
        flow.balance(lam)
        flow.saturate(scattered_order(holdings), lam)
    return flow.roots()


def try_unbalanced(
    holdings: Holdings,
    bits: int,
    lam: Amounts,
    system_of: Array | None = None,
    alone: Array | None = None,
) -> Flow:
    """A saturation by augmenting paths, which gives up if balancing looks quicker."""
    start = holdings.start
    worth_walking = len(start) - 1 > FEW_ELEMENTS
    order = (walking_order if worth_walking else scattered_order)(holdings, system_of)
    flow = Flow(holdings, bits)
    rest = order[flow.saturate(order, lam, passes=PASSES, alone=alone) :]
    if flow.gave_up:
        # Balancing starts again and assumes that nobody merges, so here it is a last resort.
        nearly_done = lengths(start)[rest].sum() < 0.005 * len(holdings.packet)
        if nearly_done or len(np.unique(flow.roots())) < 0.95 * len(order):
            flow.saturate(rest, lam, passes=8 * PASSES, alone=alone)
    return flow


def saturate_in_order(
    holdings: Holdings, bits: int, lam: Amounts, cap: Amounts | None, until_merge: bool
) -> tuple[Flow, int]:
    """Saturate the elements as they are listed: the flow, and how many had their turn."""
    order, flow = np.arange(len(holdings.start) - 1), Flow(holdings, bits)
    done = flow.saturate(order, lam, cap, until_merge=until_merge, passes=4 * PASSES)
    if flow.gave_up:
        # Those who merge with nobody do so in any order, and affect no other rate.
        root = finest_roots(holdings, bits, lam)
        alone = np.bincount(root)[root] == 1
        done += flow.saturate(order[done:], lam, cap, until_merge=until_merge, alone=alone)
    return flow, done
