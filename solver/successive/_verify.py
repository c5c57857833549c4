"""Checking a plan against the definitions. Nothing here trusts how the plan was made.

A group that has passed is one super-user from then on. That loses nothing: once C has reached
omniscience, a set that leaves out the rest of C only comes closer to breaking its Slepian–Wolf
constraint. So a later group is checked on its parts, however many users they have.

The checker first follows the stages, for the rules that need no entropy. Then it takes the groups
that it met on the way, all together, so that `fused_in_turn` can share the work between them.
"""

from collections import Counter
from itertools import islice
from typing import NamedTuple

from solver._support import _text
from solver._support._memory import no_collection
from solver._support._numbers import Number, ratio
from solver._support._progress import progress
from solver.entropy._packets import PacketSource
from solver.omniscience._sum_rate import in_model
from solver.partitions._merge_tree import last_merge
from solver.partitions._rates import sum_of
from solver.partitions._truncation import partition_of
from solver.sfm._fusions import Fusion, fused_in_turn
from solver.sfm._interface import is_integral, system_of
from solver.sfm._overheard import Overheard
from solver.sfm._system import System
from solver.successive._plan import Members, Plan, Stage
from solver.successive._report import Report

_BATCH = 100
"""So many groups are tested together, and only a batch that fails is taken group by group."""


def verify(plan: Plan) -> Report:
    """Check that a plan works, and that no plan sends less.

    The plan works when rates never fall, only the members of a stage's groups send in it, rates are
    integers if the model says so, each group reaches omniscience, and the last group is V. It is
    sound when its total is also the minimum sum-rate.

    Parameters
    ----------
    plan : Plan
        From a planner, from `read_plan`, or your own.

    Returns
    -------
    Report
        True for a sound plan. Otherwise it names the first fault, or what the plan wastes.

    Raises
    ------
    TypeError
        If `plan` is not a `Plan`.

    Notes
    -----
    These are the conditions of Proposition V.1, and equation (1) certifies the minimum. The check
    takes polynomial time, and does not use PAR.

    Examples
    --------
    >>> from solver import Plan, multi_stage, paper_source, verify
    >>> verify(multi_stage(paper_source()))
    Sound: every group reaches omniscience, and {{1,4,5},{2},{3}} certifies that 13/2 is minimal.
    >>> verify(Plan(paper_source(), [([{4, 5}], {4: 1})]))
    Unsound at stage 1: {4} sends 1, but the rest of {4,5} needs 2 from it.
    """
    if not isinstance(plan, Plan):
        raise TypeError(f"verify takes a Plan, not a {type(plan).__name__}")
    with no_collection(isinstance(plan.source, PacketSource)):
        return _report(plan)


def _report(plan: Plan) -> Report:
    checker = _Checker(plan)
    try:
        broken_rule = checker.follow_stages()
        # Those groups came before the broken rule, so a fault among them is the first.
        checker.check_meetings()
        if broken_rule:
            raise broken_rule
        return checker.check_total()
    except _Unsound as fault:
        message = f"Unsound at stage {fault.stage}: {checker.name(fault.users)} {fault.problem}."
        return Report(message, fault.stage, plan.source._labels(fault.users))


class _Unsound(Exception):
    def __init__(self, stage: int, users: list[int], problem: str) -> None:
        self.stage, self.users, self.problem = stage, users, problem


class _Meeting(NamedTuple):
    """A group of two or more parts, with each part's members and sum-rate at the stage's end."""

    stage: int
    fusion: Fusion
    members: list[Members]
    sent: list[Number]


class _Checker:
    """A plan's state, stage by stage. A super-user is named by its leader, who is one member."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.system = plan, system_of(plan.source, plan.model)
        users = range(self.system.size)
        self.slack = self.system.tolerance * (self.system.size + 1)
        self.integral = is_integral(plan.model)
        self.stage = 0
        self.rates: list[Number] = [0 for _ in users]
        self.leader = list(users)
        self.members = {user: [user] for user in users}
        self.sent: dict[int, Number] = dict.fromkeys(users, 0)
        self.meetings: list[_Meeting] = []
        self.latest_group: dict[int, Members] = {}  # Under the first user that it lists.

    def name(self, users: list[int]) -> str:
        return _text.subset(self.plan.source._labels(users), most=12)

    def follow_stages(self) -> _Unsound | None:
        """Collect the meetings, as far as the first broken rule, which is returned."""
        try:
            with progress(len(self.plan.stages), "stages") as advance:
                for stage in self.plan.stages:
                    self.stage += 1
                    self.follow_stage(stage)
                    advance(1)
        except _Unsound as fault:
            return fault
        if len(self.members) == 1:
            return None
        largest = max(map(set, self.members.values()), key=len)
        left_out = [user for user in range(self.system.size) if user not in largest]
        return _Unsound(self.stage, left_out, "is left out, but the last group must be all users")

    def follow_stage(self, stage: Stage) -> None:
        groups = stage._groups
        counts = list(map(self.count_by_leader, groups))
        leaders = {leader for count in counts for leader in count}
        # Nearly always the groups are disjoint unions of whole super-users, and need no listing.
        whole = len(leaders) == sum(map(len, counts)) and not any(map(self.split_part, counts))
        listed: set[int] = set()
        for group in groups:
            if len(group) < 2:
                raise _Unsound(self.stage, list(group), "is a group of fewer than two users")
            if not whole:
                if twice := listed.intersection(group):
                    raise _Unsound(self.stage, list(twice), "is in two groups at once")
                listed.update(group)
        if not groups:
            problem = "is all that reaches omniscience, because the stage has no group"
            raise _Unsound(self.stage, [], problem)
        for user, rate in stage._changed.items():
            self.raise_rate(user, rate, self.leader[user] in leaders if whole else user in listed)
        for group, count in zip(groups, counts, strict=True):
            if not whole and (split := self.split_part(count)):
                problem = f"reached omniscience together, but the group {self.name(list(group))}"
                raise _Unsound(self.stage, split, f"{problem} splits it")
            self.meet(list(count))
            self.latest_group[next(iter(group))] = group

    def count_by_leader(self, group: Members) -> dict[int, int]:
        """How many of the group's users each super-user has."""
        first = next(iter(group), -1)
        earlier = self.latest_group.get(first)
        joined = group.beyond(earlier) if earlier else None
        if earlier is None or joined is None:
            return Counter(map(self.leader.__getitem__, group))
        # The group's list begins with an earlier group, which has had one leader ever since.
        count = Counter({self.leader[first]: len(earlier)})
        count.update(map(self.leader.__getitem__, joined))
        return count

    def split_part(self, count: dict[int, int]) -> list[int]:
        """The first super-user of which a group has only some members, or nobody."""
        for leader, present in count.items():
            if present < len(self.members[leader]):
                return self.members[leader]
        return []

    def raise_rate(self, user: int, rate: Number, in_a_group: bool) -> None:
        before = self.rates[user]
        if rate < (before - self.slack if self.slack else before):
            fall = f"{_text.number(before)} to {_text.number(rate)}"
            raise _Unsound(self.stage, [user], f"has a rate that falls, from {fall}")
        if self.integral and rate % 1:
            problem = f"has rate {_text.number(rate)}, which is no integer"
            raise _Unsound(self.stage, [user], problem)
        if not in_a_group:
            raise _Unsound(self.stage, [user], "sends, but is in no group of this stage")
        self.rates[user] = rate
        leader = self.leader[user]
        # Most senders are still alone, and then no `Fraction` needs adding.
        alone = len(self.members[leader]) == 1
        self.sent[leader] = rate if alone else self.sent[leader] + (rate - before)

    def meet(self, leaders: list[int]) -> None:
        """Note that these super-users reach omniscience together, and make them one."""
        if self.plan.overhearing:
            self.check_with_overhearing(leaders)
        if len(leaders) == 1:
            return
        largest = max(leaders, key=lambda leader: len(self.members[leader]))
        members = [Members(self.members[leader]) for leader in leaders]
        sent = [self.sent[leader] for leader in leaders]
        self.meetings.append(_Meeting(self.stage, Fusion(leaders, largest), members, sent))
        for leader in leaders:
            if leader != largest:
                for user in self.members[leader]:
                    self.leader[user] = largest
                self.members[largest] += self.members.pop(leader)
                del self.sent[leader]
        self.sent[largest] = sum_of(sent)

    def check_meetings(self) -> None:
        if self.plan.overhearing:  # Each was checked when it was met.
            return
        groups = fused_in_turn(self.system, [meeting.fusion for meeting in self.meetings])
        with progress(len(self.meetings), "verifying") as advance:
            for start in range(0, len(self.meetings), _BATCH):
                meetings = self.meetings[start : start + _BATCH]
                systems = list(islice(groups, _BATCH))
                if not self.system.all_achieve(systems, [meeting.sent for meeting in meetings]):
                    for meeting, group in zip(meetings, systems, strict=True):
                        self.check_slepian_wolf(meeting, group)
                advance(len(meetings))

    def check_slepian_wolf(self, meeting: _Meeting, group: System) -> None:
        """r(X) ≥ H(C) − H(C∖X) for X ⊊ C. For Y = C∖X, that is r(Y) ≤ H(Y) − (H(C) − r(C)).

        A saturation capped at the rates lets every part reach its cap exactly when all those hold.
        """
        rates = [max(rate, 0) for rate in meeting.sent] if self.slack else meeting.sent
        lam = group.total - sum_of(rates)
        if group.size == 2 and all(rates[at] + lam <= group.singles[at] for at in (0, 1)):
            return  # A pair has no other Y.
        allowed = group.saturate(lam, ceilings=rates).rates
        for at, rate in enumerate(rates) if allowed != rates else ():
            if allowed[at] < rate - self.slack:
                _, chosen = group.minimise([at], [[other] for other in range(at)], rates[:at])
                raise self.blame(meeting, group, {at, *chosen})

    def blame(self, meeting: _Meeting, group: System, receivers: set[int]) -> _Unsound:
        """The fault of the group's other parts, who send less than the `receivers` need."""
        others = [at for at in range(group.size) if at not in receivers]
        everyone = [user for members in meeting.members for user in members]
        sent = _text.number(group.number(sum(meeting.sent[at] for at in others)))
        needed = _text.number(group.total - group.entropy(receivers))
        return _Unsound(
            meeting.stage,
            [user for at in others for user in meeting.members[at]],
            f"sends {sent}, but the rest of {self.name(everyone)} needs {needed} from it",
        )

    def check_with_overhearing(self, leaders: list[int]) -> None:
        """With all broadcasts so far, each part must know as much as the whole group does."""
        inside = set(leaders)
        parts = [
            *leaders,
            *(other for other in self.sent if self.sent[other] and other not in inside),
        ]
        fused = self.system.fuse([self.members[leader] for leader in parts])
        heard = Overheard(fused, [self.sent[leader] for leader in parts], len(leaders))
        together = heard.total
        for at, known in enumerate(heard.singles):
            if known < together - self.slack:
                receivers = {parts[other] for other in heard.closure([at])[1]}
                raise _Unsound(
                    self.stage,
                    [user for user, leader in enumerate(self.leader) if leader not in receivers],
                    f"sends too little: {self.name(self.members[leaders[at]])} learns "
                    f"{_text.number(known)} of the {_text.number(together)} that its group knows",
                )

    def check_total(self) -> Report:
        """The report on a plan that works."""
        system, source, sum_rate = self.system, self.plan.source, self.plan.sum_rate
        # The plan's last parts only start the search for a partition. Entropies give its value.
        blocks = last_merge(system, [list(part) for part in self.meetings[-1].members])[1]
        missing = sum(system.total - entropy for entropy in system.fuse(blocks).singles)
        least = in_model(system, ratio(missing, len(blocks) - 1), self.plan.model)
        total = _text.number(sum_rate)
        if sum_rate > least + self.slack:
            excess = system.number(sum_rate - least)
            message = (
                f"Works, but wastes {_text.number(excess)}: every group reaches omniscience, and "
                f"by stage {self.stage} the plan sends {total} in total, where the minimum "
                f"sum-rate is {_text.number(least)}."
            )
            return Report(message, self.stage, frozenset(source.users), excess=excess)
        partition = partition_of(source, blocks)
        small = system.size <= _text.MOST_IN_FORMULA
        named = _text.partition(partition) if small else f"a partition into {len(blocks)} blocks"
        verdict = f"{named} certifies that {total} is minimal"
        message = f"Sound: every group reaches omniscience, and {verdict}."
        return Report(message, partition=partition, excess=system.number(0))
