"""The divide and conquer of `merge_tree` for packets, with each depth solved as one flow.

A large source falls into very many small systems, which Python cannot afford to visit one by one.
So all systems of one depth lie side by side in the same arrays, each with its own λ. They keep only
shared packets, since what one element holds alone moves no critical λ.
"""

from typing import NamedTuple

import numpy as np

from solver._support._progress import progress
from solver.sfm._regroup import Array, Holdings, regroup, sums
from solver.sfm._saturation import amounts, finest_roots


class Forest(NamedTuple):
    """For each node: the elements, then all of them together, then the blocks between."""

    parent: Array
    least: Array
    """Its first element."""
    entropy: Array
    excess: Array
    """How far the entropies of its parts add up to more than its own."""


def forest(holdings: Holdings) -> Forest:
    size, kind = len(holdings.start) - 1, holdings.weight.dtype
    parent, least = np.full(2 * size, -1), np.arange(2 * size)
    entropy, excess = np.zeros(2 * size, kind), np.zeros(2 * size, object)
    entropy[:size] = holdings.held()
    # System s has the elements systems[s] … systems[s + 1] − 1, and they form the node target[s].
    node, systems, target = np.arange(size), np.array([0, size]), np.array([size])
    members, bounds, fresh, nodes = node, np.arange(size + 1), 1, size + 1
    with progress(size - 1, "merges") as advance:
        while len(target):
            holdings, packets = regroup(holdings, members, bounds, systems, False)
            count = systems[1:] - systems[:-1]
            system = np.arange(len(count)).repeat(count)
            shared, root = _split(holdings, systems, packets, system)
            # The first systems are blocks that the round before found.
            within = sums(entropy[node].astype(np.result_type(kind, shared)), systems)
            entropy[target[:fresh]] = (within - shared)[:fresh]
            least[target[:fresh]] = np.minimum.reduceat(least[node], systems[:-1])[:fresh]

            block_size = np.bincount(root, minlength=len(root))
            solved = sums(np.sign(block_size), systems) == count
            excess[target[solved]] = shared[solved]
            settled = solved[system]
            parent[node[settled]] = target[system[settled]]
            advance(int(settled.sum() - solved.sum()))

            # Next come the inside of each new block, and each system with its blocks fused.
            by_block = np.flatnonzero(~settled)
            by_block = by_block[root[by_block].argsort(kind="stable")]
            inner = by_block[block_size[root[by_block]] > 1]
            blocks = np.flatnonzero(block_size * ~settled)
            sizes, fused = block_size[blocks], node[blocks]
            fresh = int((sizes > 1).sum())
            fused[sizes > 1] = born = np.arange(nodes, nodes + fresh)
            nodes += fresh
            members, node = np.concatenate([inner, by_block]), np.concatenate([node[inner], fused])
            bounds = _bounds(np.ones_like(inner), sizes)
            remaining = np.bincount(system[blocks], minlength=len(count))[~solved]
            systems = _bounds(sizes[sizes > 1], remaining)
            target = np.concatenate([born, target[~solved]])
    return Forest(parent[:nodes], least[:nodes], entropy[:nodes], excess[:nodes])


def _split(
    holdings: Holdings, systems: Array, packets: Array, system: Array
) -> tuple[Array, Array]:
    """Each system's excess, and each element's block at λ = excess / (elements − 1)."""
    held, scale = holdings.held(), systems[1:] - systems[:-1] - 1
    kind, bits = amounts(int(held.max()) * int(scale.max() + 1))
    held, scale, weight = (a.astype(kind, copy=False) for a in (held, scale, holdings.weight))
    shared = sums(held, systems) - sums(weight, packets)
    scaled = holdings._replace(weight=weight * scale.repeat(packets[1:] - packets[:-1]))
    return shared, finest_roots(scaled, bits, shared[system], system)


def _bounds(*lengths: Array) -> Array:
    return np.concatenate([[0], *lengths]).cumsum()
