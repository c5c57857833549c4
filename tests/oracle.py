"""The paper's definitions by brute force. It imports nothing from the solver."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product


def subsets(users, smallest=0):
    users = list(users)
    return [frozenset(s) for k in range(smallest, len(users) + 1) for s in combinations(users, k)]


@cache
def partitions(users):
    if not users:
        return [frozenset()]
    first, *rest = users
    return [
        others | {block | {first}}
        for block in subsets(rest)
        for others in partitions(frozenset(rest) - block)
    ]


def packet_entropy(holdings, sizes=None):
    def entropy(users):
        held = {packet for user in users for packet in holdings[user]}
        return sum((sizes or {}).get(packet, 1) for packet in held)

    return entropy


def _arithmetic(q):
    if q == 4:  # Bits are the coefficients of a polynomial modulo x² + x + 1.
        times = [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]
        return (lambda a, b: a ^ b), (lambda a, b: times[a][b])
    return (lambda a, b: (a + b) % q), (lambda a, b: a * b % q)


def linear_entropy(matrices, q, width):
    """Rank, as the logarithm of the number of vectors in the span."""
    add, multiply = _arithmetic(q)

    def entropy(users):
        span = {(0,) * width}
        for row in (row for user in users for row in matrices[user]):
            span = {
                tuple(add(a, multiply(c, b)) for a, b in zip(vector, row, strict=True))
                for vector, c in product(span, range(q))
            }
        return round(math.log(len(span), q))

    return entropy


def shannon_entropy(rows, column_of):
    """Entropy of equally likely rows, as a Fraction that keeps every tie exactly.

    Logarithms of primes are rationally independent, so one rational stand-in for each preserves
    all equalities between entropies, and is within 1e-15 of the truth.
    """

    def log2(n):
        prime = next((p for p in range(2, n + 1) if n % p == 0), None)
        return Fraction(math.log2(prime)) + log2(n // prime) if prime else Fraction(0)

    def entropy(users):
        counts = Counter(tuple(row[column_of[user]] for user in users) for row in rows)
        return sum(Fraction(c, len(rows)) * (log2(len(rows)) - log2(c)) for c in counts.values())

    return entropy


class Oracle:
    def __init__(self, users, entropy):
        self.V = frozenset(users)
        self.table = {subset: entropy(subset) for subset in subsets(users)}
        self.total = self.table[self.V]

    def H(self, users):
        return self.table[frozenset(users)]

    def f(self, alpha, users):
        return alpha - self.total + self.H(users)

    def truncation(self, alpha, users):
        """(value, finest minimiser, coarsest minimiser)."""
        values = {p: sum(self.f(alpha, block) for block in p) for p in partitions(frozenset(users))}
        least = min(values.values())
        minimisers = [p for p, value in values.items() if value == least]
        return least, max(minimisers, key=len), min(minimisers, key=len)

    def value(self, partition):
        """Equation (1)'s objective."""
        whole = self.H(frozenset().union(*partition))
        return Fraction(sum(whole - self.H(block) for block in partition), len(partition) - 1)

    def R(self, users, model="asymptotic"):
        least = max(self.value(p) for p in partitions(frozenset(users)) if len(p) > 1)
        return least if model == "asymptotic" else math.ceil(least)

    def psp(self, users):
        """(critical points, partitions), by walking along the lower envelope of all lines."""
        chain, points = [frozenset(frozenset([user]) for user in users)], []
        while len(chain[-1]) > 1:
            here = sum(map(self.H, chain[-1]))
            points.append(
                min(
                    self.total - Fraction(here - sum(map(self.H, p)), len(chain[-1]) - len(p))
                    for p in partitions(frozenset(users))
                    if len(p) < len(chain[-1])
                )
            )
            chain.append(self.truncation(points[-1], users)[2])
        return points, chain

    def rates(self, alpha, order):
        """The greedy vertex of the Dilworth truncation's base polyhedron."""
        values = [self.truncation(alpha, order[:k])[0] for k in range(len(order) + 1)]
        return {user: values[k + 1] - values[k] for k, user in enumerate(order)}

    def complimentary(self, model):
        least = self.R(self.V, model)
        proper = (x for x in subsets(self.V, 2) if x != self.V)
        return {x for x in proper if self.total - self.H(x) + self.R(x, model) <= least}

    def certified(self, alpha):
        proper = (x for x in subsets(self.V, 2) if x != self.V)
        return {x for x in proper if self.f(alpha, x) == self.truncation(alpha, x)[0]}

    def short_sets(self, group, rates, slack=0):
        """The sets whose Slepian–Wolf constraint within `group` fails."""
        group = frozenset(group)
        return [
            x
            for x in subsets(group, 1)
            if x != group and sum(rates[u] for u in x) < self.H(group) - self.H(group - x) - slack
        ]

    def knowledge(self, users, rates):
        """What `users` know after everyone's broadcasts."""
        supersets = (frozenset(users) | s for s in subsets(self.V - frozenset(users)))
        return min(self.H(s) + sum(rates[u] for u in self.V - s) for s in supersets)

    def algorithm_2(self, bound, order):
        """The block that Algorithm 2 returns as printed, and at which iteration."""
        for i in range(2, len(order) + 1):
            block = max(self.truncation(bound, order[:i])[1], key=len)
            if len(block) > 1:
                return block, i
        return None, None
