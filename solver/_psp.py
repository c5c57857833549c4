"""The Dilworth truncation and the principal sequence of partitions (Section II-B)."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from solver import _text
from solver._merge_tree import merge_tree
from solver._numbers import Number, exact
from solver.entropy._source import Source, User
from solver.sfm._interface import system_of

Partition = frozenset[frozenset[User]]


def partition_of(source: Source, blocks: Iterable[Iterable[int]]) -> Partition:
    return frozenset(map(source._labels, blocks))


class Truncation(NamedTuple):
    """The Dilworth truncation's value, and the two extreme partitions that attain it."""

    value: Number
    finest: Partition
    coarsest: Partition


def dilworth_truncation(
    source: Source, alpha: Any, subset: Iterable[User] | None = None
) -> Truncation:
    """The least f_α[P] over the partitions P of `subset`, by default of V (Section II-B).

    >>> from solver import paper_source
    >>> value, finest, coarsest = dilworth_truncation(paper_source(), 4, {4, 5})
    >>> value, len(finest), len(coarsest)
    (2, 2, 1)
    """
    system = system_of(source)
    lam = system.total - exact(alpha, "alpha")
    members = source._positions(source.users if subset is None else subset)
    if not members:
        return Truncation(0, frozenset(), frozenset())
    part = system.restrict(members)
    rates, finest = part.saturate(lam)
    coarsest = part.saturate(lam, coarsest=True).blocks
    return Truncation(
        system.number(sum(rates)),
        *(partition_of(source, ([members[at] for at in b] for b in p)) for p in (finest, coarsest)),
    )


class PSP:
    """A principal sequence of partitions, as `psp` returns it.

    Attributes
    ----------
    source
        Whose it is.
    users
        Who is partitioned.
    critical_points
        α⁽ᵖ⁾ < … < α⁽¹⁾. The last is R_ACO when `users` is all of V.
    partitions
        From the singletons to one block. The finest minimiser is ``partitions[k]`` up to and
        including ``critical_points[k]``. Each is built when asked for.
    """

    _merges: list[list[list[int]]]
    """For each critical point, the merges there, each with one user of each of its parts."""

    def __init__(
        self, source: Source, members: Sequence[int], points: list[Number], tolerance: float
    ) -> None:
        self.source = source
        self.users = tuple(source.users[at] for at in members)
        self.critical_points = points
        self._members, self._tolerance = members, tolerance

    @property
    def partitions(self) -> Sequence[Partition]:
        return _Partitions(self)

    def partition(self, alpha: Any) -> Partition:
        """Q_α, the finest minimiser at `alpha`."""
        passed = bisect_left(self.critical_points, exact(alpha, "alpha") - self._tolerance)
        return self.partitions[passed]

    def to_linkage(self) -> NDArray[np.float64]:
        """The tree as a `scipy.cluster.hierarchy` linkage matrix, with α as height.

        Leaf k is ``users[k]``. A merge of several blocks is several rows at one height.

        >>> from solver import paper_source
        >>> psp(paper_source()).to_linkage()[:2].tolist()
        [[3.0, 4.0, 4.0, 2.0], [0.0, 5.0, 6.0, 3.0]]
        """
        leaves = len(self.users)
        leaf = {user: at for at, user in enumerate(self._members)}
        parent, sizes, rows = list(range(leaves)), [1] * leaves, []

        def cluster(user: int) -> int:
            at = leaf[user]
            while parent[at] != at:
                parent[at] = parent[parent[at]]
                at = parent[at]
            return at

        for alpha, merges in zip(self.critical_points, self._merges, strict=True):
            for first, *others in merges:
                for other in others:
                    left, right = sorted([cluster(first), cluster(other)])
                    parent[left] = parent[right] = len(parent)
                    parent.append(len(parent))
                    sizes.append(sizes[left] + sizes[right])
                    rows.append([left, right, float(alpha), sizes[-1]])
        return np.array(rows, float).reshape(-1, 4)

    def to_frame(self) -> Any:
        """A pandas table with a row for each partition and the range of α where it is finest."""
        import pandas as pd

        rows = [(*self._range(at), blocks) for at, blocks in enumerate(self.partitions)]
        return pd.DataFrame(rows, columns=["from", "to", "partition"], dtype=object)

    def _range(self, at: int) -> tuple[Number, Number]:
        points = self.critical_points
        end = points[at] if at < len(points) else self.source.entropy(self.source.users)
        return points[at - 1] if at else 0, end

    def _cases(self) -> list[tuple[Partition, Number, Number, bool]]:
        """(partition, from, to, whether the range is the first), without an empty last range."""
        cases = [(blocks, *self._range(at), at == 0) for at, blocks in enumerate(self.partitions)]
        return [case for case in cases if case[3] or case[1] < case[2]]

    def __repr__(self) -> str:
        if len(self.users) > _text.MOST_IN_FORMULA:
            points = self.critical_points
            shown = _text.shown_rows(len(points))
            listed = ", ".join("…" if at is None else _text.number(points[at]) for at in shown)
            return f"PSP of {len(self.users)} users, with critical points {listed}"
        return _text.plain_cases("Q_α", [(_text.partition(p), *on) for p, *on in self._cases()])

    def _repr_latex_(self) -> str | None:
        if len(self.users) > _text.MOST_IN_FORMULA:
            return None
        cases = [(_text.latex_partition(blocks), *on) for blocks, *on in self._cases()]
        return _text.latex_cases(r"\mathcal{Q}_{\alpha}", cases)


class _Partitions(Sequence[Partition]):
    """Ten thousand users can have thousands of partitions, so only the merges are stored."""

    def __init__(self, owner: PSP) -> None:
        self._source, self._members, self._merges = owner.source, owner._members, owner._merges

    def __len__(self) -> int:
        return len(self._merges) + 1

    @overload
    def __getitem__(self, index: int) -> Partition: ...
    @overload
    def __getitem__(self, index: slice) -> list[Partition]: ...
    def __getitem__(self, index: int | slice) -> Partition | list[Partition]:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        block = {user: [user] for user in self._members}
        for merges in self._merges[: range(len(self))[index]]:
            for users in merges:
                *smaller, largest = sorted((block[user] for user in users), key=len)
                for members in smaller:
                    largest += members
                    block.update(dict.fromkeys(members, largest))
        return partition_of(self._source, (b for user, b in block.items() if b[0] == user))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        if len(self._members) > _text.MOST_IN_FORMULA:
            return f"{len(self)} partitions of {len(self._members)} users"
        return "\n".join(map(_text.partition, self))


def psp(source: Source) -> PSP:
    """The principal sequence of partitions of V (Section II-B), without PAR's rates.

    >>> from solver import paper_source
    >>> psp(paper_source())
    Q_α =
      {{1},{2},{3},{4},{5}}  α ∈ [0, 4]
      {{1},{2},{3},{4,5}}    α ∈ (4, 6]
      {{1,4,5},{2},{3}}      α ∈ (6, 13/2]
      {{1,2,3,4,5}}          α ∈ (13/2, 10]
    """
    system = system_of(source)
    tree = merge_tree(system)
    user_in = {user: user for user in range(system.size)}
    levels = tree.levels()
    points = [system.number(system.total - level.lam) for level in levels]
    result = PSP(source, range(system.size), points, system.tolerance)
    result._merges = []
    for _, merges in levels:
        user_in |= {node: user_in[parts[0]] for node, parts in merges}
        result._merges.append([[user_in[part] for part in parts] for _, parts in merges])
    return result
