"""One run of the flow: in which integers, and what to do when its searches grow long."""

from math import inf, isqrt
from typing import Any

import numpy as np

from solver._support import _words
from solver._support._progress import progress
from solver.sfm import _flow
from solver.sfm._balance import balanced
from solver.sfm._network import blocks, network
from solver.sfm._regroup import Array, Holdings

Amounts = int | list[int] | Array
"""One for all elements, or one for each."""

_MANY = 2000
"""With fewer elements, no search is long."""

_SWEEPS = 8
"""A run is slow once its searches add up to so many passes over the network."""

_ROUNDS = 4
"""Of push–relabel for an element that is stuck. Either method can be slow, so they take turns."""


def amounts(largest: int) -> tuple[Any, int]:
    """The dtype and the bits for a flow whose holdings, λ and bounds are at most `largest`."""
    bits = largest.bit_length() + 3  # A sign, and room for the sum of three.
    return np.int64 if bits <= 64 else object, bits


def finest_roots(
    holdings: Holdings, bits: int, lam: Amounts, systems: Array | None = None
) -> Array:
    """For each element, the one that stands for its block in the finest minimiser at λ ≥ 0."""
    order, run = _quick_order(holdings, systems), Run(holdings, bits)
    done = run.advance(order, lam, run.holds, sweeps=_SWEEPS)
    if run.slow and len(np.unique(run.roots())) < 0.95 * len(order):
        # Balancing foresees no merges, so where they abound it is a last resort.
        run.advance(order[done:], lam, run.holds, sweeps=8 * _SWEEPS)
    if run.slow:
        run = Run(holdings, bits)
        run.balance(lam)
        run.advance(order, lam, run.holds)
    return run.roots()


def in_order(
    holdings: Holdings, bits: int, lam: int, cap: Amounts, until_merge: bool
) -> tuple["Run", int]:
    """Saturate the elements as they are listed: the run, and how many had their turn."""
    order, run = np.arange(len(holdings.start) - 1), Run(holdings, bits)
    done = run.advance(order, lam, cap, until_merge, 4 * _SWEEPS if lam >= 0 else inf)
    if run.slow:
        # Those who stay alone do so in any order, and affect no other rate.
        root = finest_roots(holdings, bits, lam)
        run.alone = np.bincount(root)[root] == 1
        done += run.advance(order[done:], lam, cap, until_merge)
    return run, done


def _quick_order(holdings: Holdings, systems: Array | None) -> Array:
    """Elements with few packets first, and otherwise scattered; system by system, if given.

    An element searches as far as the earlier ones are nearly tight around it. Along a ring or a
    mesh, or from the hubs outwards, they always are. Scattered, they are only near the end.
    """
    start = holdings.start
    degree = start[1:] - start[:-1]
    # A hash in place of a generator, which costs more to seed than a small system to solve.
    noise = np.arange(len(degree), dtype=np.uint64)
    for odd in 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9:
        noise *= np.uint64(odd)
        noise ^= noise >> np.uint64(31)
    key = (np.frexp(degree)[1].astype(np.int64) << 24) + (noise >> np.uint64(40)).view(np.int64)
    if systems is not None:
        key += systems << 32
    order: Array = key.argsort()
    return order


class Run:
    """A flow, in which each element's rate rises in its turn."""

    def __init__(self, holdings: Holdings, bits: int) -> None:
        self.holds, self.slow = holdings.held(), False
        self.alone = np.zeros(len(self.holds), np.bool_)
        self._start, self._arcs, self._bits = holdings.start, len(holdings.packet), bits
        self._network = network(holdings)
        self._scratch = _flow.scratch_for(self._network, borrowing=False)
        self._rates, self._drawn = np.zeros((2, len(self.holds)), self.holds.dtype)
        self._link = np.zeros(0, np.int64)

    def balance(self, lam: Amounts) -> None:
        """Before any turn, bring each element what its rate will be unless it merges."""
        self._scratch = _flow.scratch_for(self._network, borrowing=True)
        rates = self.holds - np.asarray(lam, self.holds.dtype)
        self._bring(slice(len(rates)), rates, isqrt(self._arcs))

    def _bring(self, elements: slice | int, amounts: Array, rounds: int) -> None:
        wants = np.zeros(len(self._network[0]), self.holds.dtype)
        wants[elements] = amounts
        self._network = balanced(self._network, np.maximum(wants, 0), self._bits, rounds)

    def keep_apart(self) -> None:
        """From here on fuse nobody, and count rates on top of those so far."""
        self._rates, self._link = np.zeros_like(self.holds), np.arange(len(self.holds))

    def advance(
        self,
        order: Array,
        lam: Amounts,
        cap: Amounts,
        until_merge: bool = False,
        sweeps: float = inf,
    ) -> int:
        """Take the elements in `order`, or give up as `slow` after `sweeps`: how many are done."""
        lams, caps = np.empty((2, len(self.holds)), self.holds.dtype)
        lams[:], caps[:] = lam, cap
        given = order, self._start, self.holds, lams, caps, self.alone
        found = self._rates, self._drawn, self._link
        call: list[Any] = [self._network, self._scratch, given, found, 0, until_merge]
        done, state = 0, _flow.GOING
        patience = sweeps * self._arcs if len(self.holds) > _MANY else inf
        with progress(len(order), "users") as advance:
            while done < len(order) and state != _flow.MERGED and patience >= 0:
                call[4], work, state = _flow.raise_rates.run(self._arcs, call, self._bits)
                advance(call[4] - done)
                done, patience = call[4], patience - work
                self._network, self._scratch, _, (self._rates, self._drawn, _) = call[:4]
                if state == _flow.STUCK and patience >= 0:
                    self._bring(order[done], self.holds[order[done]], _ROUNDS)
                    call[0] = self._network
        self.slow = done < len(order) and state != _flow.MERGED
        return done

    def rates(self) -> list[int]:
        return _words.integers(self._rates)

    def roots(self) -> Array:
        """For each element, the one that stands for its block."""
        return blocks(self._link if len(self._link) else self._network[0][: len(self.holds)])
