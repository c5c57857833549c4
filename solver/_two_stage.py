"""Section IV: Algorithm 2, and the two-stage plan that it starts."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from solver._complimentary import check_bound, singleton_bound
from solver._numbers import Number, exact
from solver._omniscience import least_sum_rate
from solver._plan import Plan
from solver._progress import progress
from solver._rates import labelled
from solver._schedule import Schedule
from solver.entropy._source import Source, User
from solver.sfm._interface import Model, system_of
from solver.sfm._system import EntropyFunction, System


class Found(NamedTuple):
    members: list[int]
    iteration: int | None


def search(system: EntropyFunction, model: Model, bound: Number | None = None) -> Found | None:
    """Algorithm 2 on a system whose elements are in the order Φ."""
    lemma_bound = singleton_bound(system, model)
    lam = system.total - (lemma_bound if bound is None else bound)
    rates, blocks = system.saturate(lam, until_merge=True)
    block = max(blocks, key=len)
    if 1 < len(block) < system.size:
        return Found(block, len(rates))
    members = _search_ties(system, system.total - lemma_bound)
    return Found(members, None) if members else None


def _search_ties(system: EntropyFunction, lam: Number) -> list[int]:
    """The repair: the finest minimiser hides a subset that ties, and V hides those inside it."""
    if system.size == 2:
        return []
    blocks = system.saturate(lam, coarsest=True).blocks
    if len(blocks) > 1:
        return next((block for block in blocks if len(block) > 1), [])
    with progress(system.size, "ties") as advance:
        for left_out in reversed(range(system.size)):
            rest = [*range(left_out), *range(left_out + 1, system.size)]
            for block in system.restrict(rest).saturate(lam, coarsest=True).blocks:
                if len(block) > 1:
                    return [rest[at] for at in block]
            advance(1)
    return []


def serve(system: System, members: list[int], model: Model) -> tuple[Number, list[Number]]:
    """Lemma IV.1: α̂, and the rates at which `members` reach omniscience at their own minimum."""
    part = system.restrict(members)
    lam = part.total - least_sum_rate(part, model)
    return system.number(system.total - lam), part.saturate(lam).rates


class FirstStage(NamedTuple):
    """Algorithm 2's output."""

    subset: frozenset[User]
    rates: Mapping[User, Number]
    alpha: Number
    """α̂."""
    iteration: int | None
    """Where Algorithm 2 stopped, or None if it took the repair to find the subset."""


def find_complimentary_subset(
    source: Source, model: Model = "asymptotic", order: Iterable[User] | None = None
) -> FirstStage | None:
    """Algorithm 2: a complimentary subset and its optimal rates, or None if there is none.

    It stops at the first merge, and never solves the global problem.

    >>> from solver import paper_source
    >>> find_complimentary_subset(paper_source(), order=(4, 5, 2, 3, 1))[1:]
    ({4: 2, 5: 0}, 4, 2)
    """
    system = system_of(source, model)
    ordering = source._ordering(order)
    system = system.restrict(ordering)
    found = search(system, model)
    if found is None:
        return None
    alpha, rates = serve(system, found.members, model)
    users = [ordering[at] for at in found.members]
    by_user = labelled(source, dict(zip(users, rates, strict=True)))
    return FirstStage(source._labels(users), by_user, alpha, found.iteration)


def two_stage(
    source: Source,
    model: Model = "asymptotic",
    order: Iterable[User] | None = None,
    lower_bound: Any = None,
) -> Plan:
    """Algorithm 2's subset first, then everyone; one stage if no subset is complimentary.

    `lower_bound` replaces Lemma III.6's bound, and a tighter one may find a larger subset. In the
    second stage, the subset's first member in `order` sends for it.

    >>> from solver import paper_source
    >>> two_stage(paper_source(), order=(4, 5, 2, 3, 1))
    2 stages, asymptotic model, sum-rate 13/2
    stage  α     groups       broadcasts                                        total
    1      4     {4,5}        4 sends 2                                         2
    2      13/2  {1,2,3,4,5}  1 sends 1, 2 sends 1/2, 3 sends 1/2, 4 sends 5/2  13/2
    """
    system = system_of(source, model)
    schedule = Schedule(source, system, order)
    ordered = system.restrict(schedule.order)
    bound = None if lower_bound is None else exact(lower_bound, "lower_bound")
    found = search(ordered, model, bound)
    least = least_sum_rate(system, model)
    check_bound(system, bound or 0, least, "lower_bound")

    parts = list(schedule.alone.values())
    if found:
        alpha, rates = serve(ordered, found.members, model)
        schedule.begin_stage(alpha)
        served = schedule.merge([parts[at] for at in found.members], rates)
        # Going first, the super-user gets f_α of itself, which Theorem III.1 puts above its past.
        parts = [served, *(parts[at] for at in sorted(set(range(len(parts))) - set(found.members)))]
    schedule.begin_stage(least)
    fused = system.fuse([part.members for part in parts])
    schedule.merge(parts, fused.saturate(system.total - least).rates)
    return schedule.plan(model)
