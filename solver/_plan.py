"""Plans: who reaches omniscience in each stage, and how much each user has sent by then."""

import math
import os
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate, islice
from typing import Any

from solver import _text
from solver._numbers import Number, exact, simplify
from solver._rates import Rates
from solver.entropy._source import Source, User, collection, require_mapping
from solver.sfm._interface import Model, is_integral


class Members:
    """The users now in a list that only grows. Nested groups share one, and so stay small."""

    def __init__(self, positions: list[int]) -> None:
        self._positions, self._count = positions, len(positions)

    def __iter__(self) -> Iterator[int]:
        return islice(self._positions, self._count)

    def __len__(self) -> int:
        return self._count


class _Ledger:
    """Each user's cumulative rate, stored only where it changes."""

    def __init__(self) -> None:
        self._changes: dict[int, tuple[list[int], list[Number]]] = {}

    def record(self, stage: int, user: int, rate: Number) -> None:
        stages, rates = self._changes.setdefault(user, ([], [0]))
        stages.append(stage)
        rates.append(rate)

    def rate(self, stage: int, user: int) -> Number:
        stages, rates = self._changes.get(user, ((), (0,)))
        return rates[bisect_right(stages, stage)]

    def increment(self, stage: int, user: int) -> Number:
        return simplify(self.rate(stage, user) - self.rate(stage - 1, user))


class Stage:
    """One stage of a `Plan`.

    Attributes
    ----------
    alpha
        The α at which the planner found this stage; None if it was given none.
    """

    def __init__(
        self, source: Source, ledger: _Ledger, at: int, groups: list[Members], alpha: Number | None
    ) -> None:
        self._source, self._ledger, self._at, self._groups = source, ledger, at, groups
        self._changed: dict[int, Number] = {}
        self.alpha = alpha

    @property
    def groups(self) -> tuple[frozenset[User], ...]:
        """The disjoint sets of users that reach omniscience in this stage."""
        return tuple(map(self._source._labels, self._groups))

    @property
    def rates(self) -> Mapping[User, Number]:
        """r⁽ᵏ⁾: what every user has sent by the end of this stage."""
        return Rates(self._source._index, partial(self._ledger.rate, self._at))

    @property
    def increments(self) -> Mapping[User, Number]:
        """What every user sends in this stage."""
        return Rates(self._source._index, partial(self._ledger.increment, self._at))

    def _sent(self) -> dict[int, Number]:
        """The non-zero increments, by position."""
        return {at: self._ledger.increment(self._at, at) for at in sorted(self._changed)}

    def _broadcasts(self) -> list[str]:
        users = self._source.users
        sent = [f"{users[at]} sends {_text.number(amount)}" for at, amount in self._sent().items()]
        return sent or ["nobody sends"]

    def _cells(self, most: int | None) -> tuple[str, str, str]:
        """α, the groups and the senders, as text."""
        groups = [_text.subset(group, most) for group in self.groups]
        alpha = "" if self.alpha is None else _text.number(self.alpha)
        return alpha, _text.listing(groups, most, " "), _text.listing(self._broadcasts(), most)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Stage):
            return NotImplemented
        mine, theirs = ((s.alpha, s._changed, s.groups) for s in (self, other))
        return mine == theirs

    def __repr__(self) -> str:
        alpha, groups, sent = self._cells(most=8)
        return f"Stage {self._at + 1}{alpha and f' at α = {alpha}'}: {groups}; {sent}"


class Plan:
    """A successive omniscience schedule. The planners return one; build your own to `verify` it.

    Parameters
    ----------
    source
        Whose plan it is.
    stages
        Each is ``(groups, rates)``, ``(groups, rates, alpha)`` or another plan's stage. Rates are
        cumulative, and a user who is left out sends nothing more.
    model
        ``"asymptotic"`` or ``"non-asymptotic"``.
    overhearing
        Whether a group may rely on what its members overheard from others (Section IV-A).

    Examples
    --------
    >>> from solver import PacketSource
    >>> Plan(PacketSource({1: ["a"], 2: ["a", "b"]}), [([{1, 2}], {2: 1})]).sum_rate
    1
    """

    def __init__(
        self,
        source: Source,
        stages: Iterable[Stage | Sequence[Any]],
        model: Model = "asymptotic",
        overhearing: bool = False,
    ) -> None:
        if not isinstance(source, Source):
            raise TypeError(f"a plan needs a source, not a {type(source).__name__}")
        is_integral(model)
        self.source, self.model, self.overhearing = source, model, overhearing
        self._real = isinstance(source.entropy(source.users[:1]), float)
        self._ledger = _Ledger()
        given = collection(stages, "stages")
        if not given:
            raise ValueError("a plan needs at least one stage")
        self.stages = tuple(self._stage(at, stage) for at, stage in enumerate(given))

    def _stage(self, at: int, given: Stage | Sequence[Any]) -> Stage:
        where = f"stage {at + 1}"
        if isinstance(given, Stage):
            given = given.groups, given.rates, given.alpha
        if not isinstance(given, tuple | list) or len(given) not in (2, 3):
            raise TypeError(f"{where} must be (groups, rates) or (groups, rates, alpha)")
        groups, rates, alpha = given[0], given[1], given[2] if given[2:] else None
        try:
            members = [
                group if isinstance(group, Members) else Members(self.source._positions(group))
                for group in collection(groups, "groups")
            ]
            alpha = None if alpha is None else self._number(alpha, "alpha")
            stage = Stage(self.source, self._ledger, at, members, alpha)
            require_mapping(rates, "rates", "{user: rate}")
            for user, rate in rates.items():
                position = self.source._position(user)
                rate = self._number(rate, f"the rate of user {user!r}")
                if rate != self._ledger.rate(at, position):
                    self._ledger.record(at, position, rate)
                    stage._changed[position] = rate
        except (TypeError, ValueError) as error:
            raise type(error)(f"{where}: {error}") from None
        return stage

    def _number(self, value: Any, what: str) -> Number:
        if self._real and isinstance(value, float) and math.isfinite(value):
            return float(value)
        return exact(value, what)

    @property
    def sum_rate(self) -> Number:
        """The total sent by the end."""
        return simplify(sum(self.stages[-1].rates.values()))

    def to_frame(self) -> Any:
        """A pandas table: a row for each stage, α and groups, and each user's cumulative rate."""
        import pandas as pd

        rows = [(k, *stage._cells(most=None)[:2]) for k, stage in enumerate(self.stages, 1)]
        return pd.DataFrame(
            [list(stage.rates.values()) for stage in self.stages],
            index=pd.MultiIndex.from_tuples(rows, names=["stage", "alpha", "groups"]),
            columns=pd.Index(self.source.users, name="user", tupleize_cols=False),
            dtype=object,
        )

    def to_json(self) -> str:
        """The plan and its source as JSON, which `read_plan` reads back exactly."""
        from solver.files._json import plan_to_json

        return plan_to_json(self)

    def to_csv(self) -> str:
        """A row for each member of each group: what it sends in that stage, and its total."""
        from solver.files._export import plan_to_csv

        return plan_to_csv(self)

    def to_latex(self) -> str:
        """The stage table as a LaTeX `tabular`."""
        from solver.files._export import plan_to_latex

        return plan_to_latex(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write .json, .csv or .tex, or the tree as .pdf, .svg or .png. A failure harms nothing."""
        from solver.files._export import save_plan

        save_plan(self, path)

    def _totals(self) -> list[Number]:
        """The sum-rate after each stage."""
        return list(accumulate(sum(stage._sent().values()) for stage in self.stages))

    def _table(self, brief: bool = True) -> tuple[list[str], list[list[str]]]:
        rows, totals = [], self._totals()
        for at in _text.shown_rows(len(self.stages)) if brief else range(len(self.stages)):
            if at is None:
                rows.append(["⋮", "", "", "", ""])
            else:
                cells = self.stages[at]._cells(most=6 if brief else None)
                rows.append([str(at + 1), *cells, _text.number(totals[at])])
        return ["stage", "α", "groups", "broadcasts", "total"], rows

    def _caption(self) -> str:
        stages = _text.counted(len(self.stages), "stage")
        return f"{stages}, {self.model} model, sum-rate {_text.number(self.sum_rate)}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        mine, theirs = ((p.model, p.overhearing, p.source, p.stages) for p in (self, other))
        return mine == theirs

    def __repr__(self) -> str:
        return f"{self._caption()}\n{_text.plain_table(*self._table())}"

    def _repr_html_(self) -> str:
        return _text.html_table(*self._table(), caption=self._caption())
