"""Seeded sources, as plain data. The order of the random draws fixes what each seed gives."""

import numpy as np
from scipy.spatial import KDTree


def _packets_by_user(table):
    return {user: set(row.nonzero()[0].tolist()) for user, row in enumerate(table)}


def uniform(n, seed=0):
    """Each of n users has each of 2n packets with probability 1/2."""
    draws = np.random.default_rng(seed).random((n, 2 * n))
    return _packets_by_user(draws < 0.5)


def clustered(n, seed=0):
    """n users and 4n packets lie in the unit square, and reception fades with distance."""
    rng = np.random.default_rng(seed)
    users = rng.random((n, 2))
    packets = rng.random((4 * n, 2))
    gap = np.linalg.norm(users[:, None] - packets[None], axis=2)
    reception = np.exp(-(gap**2) * n / 3)
    return _packets_by_user(rng.random((n, 4 * n)) < reception)


def graph(n, seed=0):
    """Edges (u, v, size) to the 8 nearest of n points; the shorter the edge, the heavier."""
    points = np.random.default_rng(seed).random((n, 2))
    neighbours = KDTree(points).query(points, k=9)[1].tolist()
    pairs = {tuple(sorted((row[0], other))) for row in neighbours for other in row[1:]}
    edges = []
    for u, v in sorted(pairs):
        squared = np.sum((points[u] - points[v]) ** 2)
        edges.append((u, v, int(100 * np.exp(-squared * n)) + 1))
    return edges


def samples(n, seed=0, rows=2000):
    """A table of bits in which each column copies an earlier one through a noisy channel."""
    rng = np.random.default_rng(seed)
    table = np.zeros((rows, n), np.uint8)
    table[:, 0] = rng.random(rows) < 0.5
    for column in range(1, n):
        parent = rng.integers(column)
        noise = rng.random(rows)
        table[:, column] = table[:, parent] ^ (noise < rng.uniform(0.02, 0.3))
    return table


def linear(n, columns, rows, seed=0):
    """Each of n users observes `rows` uniform random combinations of `columns` bits."""
    bits = np.random.default_rng(seed).integers(2, size=(n, rows, columns))
    return dict(enumerate(bits.tolist()))
