"""Section V: Algorithms 3 and 4, which read a whole schedule off the PSP."""

from collections.abc import Iterable

from solver._merge_tree import Level, MergeTree, merge_tree
from solver._plan import Plan
from solver._progress import progress
from solver._schedule import Schedule, Sender
from solver.entropy._source import Source, User
from solver.sfm._interface import Model, is_integral, system_of
from solver.sfm._system import System


def multi_stage(
    source: Source,
    model: Model = "asymptotic",
    order: Iterable[User] | None = None,
    sender: Sender = "first",
    seed: int | None = None,
    parallel: bool | None = None,
) -> Plan:
    """Algorithm 3, or Algorithm 4 in the non-asymptotic model.

    Parameters
    ----------
    sender
        Which member of a super-user sends its share: the ``"first"`` in `order`, the ``"fair"``
        one with the lowest rate so far (Remark V.3(c)), or a ``"random"`` one, drawn by `seed`.
    parallel
        Whether disjoint groups may share a stage. If not, the groups form one growing chain, as
        in Proposition V.1. The default is the paper's: yes in Algorithm 3, no in Algorithm 4.

    Examples
    --------
    >>> from solver import paper_source
    >>> multi_stage(paper_source(), order=(4, 5, 2, 3, 1))
    3 stages, asymptotic model, sum-rate 13/2
    stage  α     groups       broadcasts                             total
    1      4     {4,5}        4 sends 2                              2
    2      6     {1,4,5}      1 sends 1, 4 sends 2                   5
    3      13/2  {1,2,3,4,5}  2 sends 1/2, 3 sends 1/2, 4 sends 1/2  13/2
    """
    if parallel not in (None, True, False):
        raise ValueError(f"parallel must be True, False or None, not {parallel!r}")
    system = system_of(source, model)
    schedule = Schedule(source, system, order, sender, seed)
    tree = merge_tree(system)
    rounded = is_integral(model)
    if parallel or (parallel is None and not rounded):
        _side_by_side(system, tree, tree.levels(rounded), schedule)
    else:
        _along_a_chain(system, tree, tree.levels(rounded), schedule)
    return schedule.plan(model)


def _side_by_side(system: System, tree: MergeTree, levels: list[Level], schedule: Schedule) -> None:
    """Algorithm 3: at each level, every new block of the PSP reaches omniscience."""
    formed = dict(schedule.alone)
    for lam, merges in levels:
        schedule.begin_stage(system.total - lam)
        for node, parts in sorted(merges, key=lambda m: min(formed[p].rank for p in m.parts)):
            parts.sort(key=lambda part: formed[part].rank)
            super_users = [formed.pop(part) for part in parts]
            # At a critical point each part B is tight, so PAR gives it f_α(B) in any order.
            rates = [tree.entropy[part] - lam for part in parts]
            if not system.real and sum(rates) != tree.entropy[node] - lam:
                # α was rounded up, and there is room to choose. No part may fall below its past.
                fused = system.fuse([part.members for part in super_users])
                rates = fused.saturate(lam, floors=[part.sent for part in super_users]).rates
            formed[node] = schedule.merge(super_users, rates)


def _along_a_chain(
    system: System, tree: MergeTree, levels: list[Level], schedule: Schedule
) -> None:
    """Algorithm 4: follow one block up the PSP, with a stage wherever it grows."""
    alone = dict(schedule.alone)
    # The chain starts from the first user in the order who merges at the first level.
    node = min((p for _, parts in levels[0].merges for p in parts), key=lambda p: alone[p].rank)
    chain = alone[node]
    with progress(len(levels), "stages") as advance:
        for lam, merges in levels:
            advance(1)
            grown = next((merge for merge in merges if node in merge.parts), None)
            if grown is None:
                continue
            joining = [alone[user] for p in grown.parts if p != node for user in tree.members(p)]
            # This is PAR at one α in the order Φ̄, where the chain so far comes first.
            parts = [chain, *sorted(joining, key=lambda part: part.rank)]
            rates = system.fuse([part.members for part in parts]).saturate(lam).rates
            schedule.begin_stage(system.total - lam)
            chain, node = schedule.merge(parts, rates), grown.node
