"""The SFM interface for packets: scale to integers, and hand over to the flow."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, chain, pairwise
from operator import itemgetter
from typing import Self

import numpy as np

from solver._support import _text
from solver._support._numbers import Exact, Number, common_denominator, ratio, simplify
from solver._support._words import integers
from solver.entropy._packets import PacketSource
from solver.sfm._regroup import Holdings, fuse
from solver.sfm._rounds import forest
from solver.sfm._saturation import Run, amounts, finest_roots, in_order
from solver.sfm._system import Group, Hierarchy, Saturation, System

_FEW = 600
"""Up to this many packets times choices, trying them all is quicker than setting up a flow."""


class PacketSystem(System):
    """Element e holds packet[start[e]:start[e + 1]], and packet p has size weight[p] * unit."""

    def __init__(self, holdings: Holdings, unit: Exact):
        self._holdings, self._unit = holdings, unit
        self._start, self._packet, self._weight = holdings
        self.size = len(self._start) - 1

    @classmethod
    def of(cls, source: PacketSource, integral: bool) -> Self:
        if integral and isinstance(source._unit, Fraction):
            _require_whole_entropies(source)
        start, packet, weight = source._start, source._held, source._weights
        if not weight.all():
            counts = (weight != 0)[packet]
            start, packet = np.append(0, counts.cumsum())[start], packet[counts]
        users = np.arange(len(start))
        return cls(fuse(Holdings(start, packet, weight), users[:-1], users), source._unit)

    def fuse(self, groups: Sequence[Group]) -> Self:
        bounds = np.array([0, *accumulate(map(len, groups))], np.int64)
        members = np.fromiter(chain.from_iterable(groups), np.int64, bounds[-1])
        return type(self)(fuse(self._holdings, members, bounds), self._unit)

    @cached_property
    def _held(self) -> list[int]:
        return integers(self._holdings.held())

    def entropy(self, group: Group) -> Number:
        return self.fuse([group]).total

    @cached_property
    def singles(self) -> list[Number]:
        return self._sizes(self._held, 1)

    @cached_property
    def total(self) -> Number:
        return simplify(int(self._weight.sum()) * self._unit)

    def minimise(
        self, base: Group, groups: Sequence[Group], gains: Sequence[Number], largest: bool = False
    ) -> tuple[Number, list[int]]:
        scale, whole = self._whole(gains)
        places = [at for at, gain in enumerate(whole) if gain > 0 or (largest and gain == 0)]
        fused = self.fuse([base, *(groups[at] for at in places)])
        # A bonus too small to change the minimum makes the largest minimiser the only one.
        finer = fused.size if largest else 1
        caps = [whole[at] * finer + largest for at in places]
        scale *= finer
        value, chosen = fused._min_cut(scale, caps)
        return self._sizes([value + largest * len(chosen)], scale)[0], [places[at] for at in chosen]

    def joining(
        self, base: Group, groups: Sequence[Group], entropies: Sequence[Number], lam: Number
    ) -> tuple[Number, list[int]]:
        fused, (scale, [whole_lam]) = self.fuse([base, *groups]), self._whole([lam])
        caps = [gain if (gain := h * scale - whole_lam) > 0 else 0 for h in fused._held[1:]]
        few = (len(fused._weight) + 1) << len(groups) <= _FEW
        value, chosen = (fused._least_of_all if few else fused._min_cut)(scale, caps)
        return self._sizes([value + sum(caps[at] for at in chosen)], scale)[0], chosen

    def _min_cut(self, scale: int, gains: list[int]) -> tuple[int, list[int]]:
        """`minimise` in integers, with element 0 as the base and the others as the groups."""
        drawn, block = self._run(scale, -1, [self._held[0] * scale, *gains])
        # Everyone draws up to its gain. The blocks where someone fell short are the minimiser.
        short = {block[at] for at, gain in enumerate(gains, 1) if drawn[at] < gain}
        return sum(drawn) - sum(gains), [at for at, root in enumerate(block[1:]) if root in short]

    def _least_of_all(self, scale: int, gains: list[int]) -> tuple[int, list[int]]:
        """`_min_cut`, by trying every choice. The smallest minimiser comes before the others."""
        start, packet, weight = (array.tolist() for array in self._holdings)
        choices = [(self._held[0] * scale, set(packet[: start[1]]), list[int]())]
        for at, gain in enumerate(gains):
            own = set(packet[start[at + 1] : start[at + 2]])
            for value, held, chosen in choices[:] if gain else ():
                cost = sum([weight[p] for p in own - held])
                choices.append((value + cost * scale - gain, held | own, [*chosen, at]))
        return min(choices, key=itemgetter(0))[::2]

    def saturate(
        self,
        lam: Number,
        *,
        coarsest: bool = False,
        until_merge: bool = False,
        floors: Sequence[Number] | None = None,
        ceilings: Sequence[Number] | None = None,
    ) -> Saturation:
        if lam < 0:  # Rates then exceed what their users hold, which no flow can stand for.
            return super().saturate(
                lam, coarsest=coarsest, until_merge=until_merge, floors=floors, ceilings=ceilings
            )
        if coarsest:
            # Critical values have denominators below `size`, so none lies this close under λ.
            step = Fraction(self._unit, self._whole([lam])[0] * self.size)
            blocks = self.finest(lam - step) if lam > 0 else [list(range(self.size))]
            return Saturation(self.saturate(lam).rates, blocks)
        scale, (whole_lam, *bounds) = self._whole([lam, *(floors or ceilings or ())])
        drawn, block = self._run(
            scale, whole_lam, bounds if ceilings else None, bounds if floors else None, until_merge
        )
        return Saturation(self._sizes(drawn, scale), _blocks(block))

    def finest(self, lam: Number) -> list[list[int]]:
        if lam < 0:
            return super().finest(lam)
        scale, [whole_lam] = self._whole([lam])
        return _blocks(finest_roots(*self._scaled(scale, whole_lam), whole_lam).tolist())

    def hierarchy(self) -> Hierarchy:
        parent, least, entropy, excess = forest(self._holdings)
        nodes = range(self.size, len(parent))
        children = np.lexsort((least, parent))[1:].tolist()  # The first is the root.
        bounds = pairwise([0, *np.bincount(parent + 1)[self.size + 1 :].cumsum().tolist()])
        parts = [children[first:stop] for first, stop in bounds]
        top, bottom = self._unit.as_integer_ratio()
        lam = cache(lambda shared, count: ratio(shared * top, (count - 1) * bottom))
        lams = map(lam, excess[self.size :].tolist(), map(len, parts))
        return Hierarchy(
            self._sizes(entropy.tolist(), 1),
            dict(zip(nodes, lams, strict=True)),
            dict(zip(nodes, parts, strict=True)),
        )

    def saturate_beyond(
        self, sent: Sequence[Number], count: int, lam: Number, until_merge: bool = False
    ) -> Saturation | None:
        """`saturate` on the first `count` elements, for min over S ⊇ X of H(S) − sent(S).

        It is None where no flow can stand for it: if λ < 0, or some S has sent more than H(S).
        """
        scale, (whole_lam, *floors) = self._whole([lam, *sent])
        run = Run(*self._scaled(scale, whole_lam, *floors))
        run.advance(np.arange(self.size), -1, floors)
        if lam < 0 or run.rates() != floors:
            return None
        run.keep_apart()
        count = run.advance(np.arange(count), whole_lam, max(self._held) * scale, until_merge)
        blocks = _blocks(run.roots()[:count].tolist())
        return Saturation(self._sizes(run.rates()[:count], scale), blocks)

    def _scaled(self, scale: int, *bounds: int) -> tuple[Holdings, int]:
        """The holdings with all weights multiplied by `scale`, and bits enough for these bounds."""
        kind, bits = amounts(max(max(self._held) * scale, scale, *map(abs, bounds)))
        return self._holdings._replace(weight=self._weight.astype(kind) * scale), bits

    def _run(
        self,
        scale: int,
        lam: int,
        caps: list[int] | None,
        floors: list[int] | None = None,
        until_merge: bool = False,
    ) -> tuple[list[int], list[int]]:
        """Each element's rate and block, with all weights multiplied by `scale`."""
        holdings, bits = self._scaled(scale, lam, *(caps or ()), *(floors or ()))
        cap = caps or max(self._held) * scale
        if floors:
            run, order = Run(holdings, bits), np.arange(self.size)
            run.advance(order, -1, floors)
            reached = run.advance(order, lam, cap, until_merge)
        else:
            run, reached = in_order(holdings, bits, lam, cap, until_merge)
        return run.rates()[:reached], run.roots()[:reached].tolist()

    def _whole(self, values: Sequence[Number]) -> tuple[int, list[int]]:
        """(scale, integers) with each value = integer * unit / scale."""
        if self._unit != 1 or float in map(type, values):
            values = [Fraction(value) / self._unit for value in values]
        scale = common_denominator(values)
        pairs = (value.as_integer_ratio() for value in values)
        return scale, [top * (scale // bottom) for top, bottom in pairs]

    def _sizes(self, whole: list[int], scale: int) -> list[Number]:
        top, bottom = self._unit.numerator, self._unit.denominator * scale
        if top == bottom:
            return list(whole)
        sizes = {integer: ratio(integer * top, bottom) for integer in set(whole)}
        return [sizes[integer] for integer in whole]


def _blocks(root_of: list[int]) -> list[list[int]]:
    members: dict[int, list[int]] = {}
    for element, root in enumerate(root_of):
        members.setdefault(root, []).append(element)
    return list(members.values())


def _require_whole_entropies(source: PacketSource) -> None:
    """Every H(X) is an integer exactly when the packets with the same holders sum to one."""
    holders: dict[object, list[object]] = {}
    for user, packets in source.holdings.items():
        for packet in packets:
            holders.setdefault(packet, []).append(user)
    totals: Counter[tuple[object, ...]] = Counter()
    sizes = source.sizes
    for packet, size in sizes.items():
        totals[tuple(holders[packet])] += size  # type: ignore[assignment]
    for packet, size in sizes.items():
        if size % 1 and totals[tuple(holders[packet])] % 1:
            raise ValueError(
                "the non-asymptotic model needs integer entropies, "
                f"but packet {packet!r} has size {_text.number(size)}"
            )
