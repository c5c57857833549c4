"""Every algorithm against the enumeration oracle, on every kind of source."""

import math
from fractions import Fraction
from itertools import pairwise, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import solver
from solver.sfm import minimise
from tests.oracle import Oracle, packet_entropy, subsets
from tests.strategies import cases, holdings_and_sizes


def alphas(oracle):
    """The critical points, which are ties, and a point in every range between and beyond."""
    points = [-1, 0, *oracle.psp(oracle.V)[0], oracle.total, oracle.total + 1]
    return sorted({*points, *(Fraction(a + b, 2) for a, b in pairwise(points))})


@given(data=st.data())
def test_entropy(kind, data):
    case = data.draw(cases(kind))
    for subset in subsets(case.source.users):
        assert case.source.entropy(subset) == case.same(case.oracle.H(subset))


@given(data=st.data())
def test_sfm_gives_the_smallest_and_the_largest_minimiser(kind, data):
    source, oracle, order, *_ = case = data.draw(cases(kind))
    # Vertices of the truncation make ties, and the nudges break some of them.
    rates = oracle.rates(data.draw(st.sampled_from(alphas(oracle))), order)
    rates = {
        u: r + data.draw(st.sampled_from([0, 0, Fraction(1, 3), -1])) for u, r in rates.items()
    }
    base = data.draw(st.sets(st.sampled_from(order), min_size=1, max_size=2))
    values = {x: oracle.H(x) - sum(rates[u] for u in x) for x in subsets(order) if x >= base}
    best = [x for x, value in values.items() if value == min(values.values())]
    found = minimise(source, rates, base)
    assert found.value == case.same(values[best[0]])
    assert (found.smallest, found.largest) == (min(best, key=len), max(best, key=len))


@given(data=st.data())
def test_dilworth_truncation(kind, data):
    source, oracle, order, *_ = case = data.draw(cases(kind))
    subset = order[: data.draw(st.integers(0, len(order)))]
    for alpha in alphas(oracle):
        value, finest, coarsest = oracle.truncation(alpha, subset)
        assert solver.dilworth_truncation(source, alpha, subset) == (
            case.same(value),
            finest,
            coarsest,
        )


@given(data=st.data())
def test_psp(kind, data):
    source, oracle, *_ = case = data.draw(cases(kind))
    points, partitions = oracle.psp(oracle.V)
    found = solver.psp(source)
    assert found.critical_points == case.same(points)
    assert list(found.partitions) == partitions
    assert solver.fundamental_partition(source) == partitions[-2]
    assert solver.shared_information(source) == case.same(oracle.total - oracle.R(oracle.V))


@given(data=st.data())
def test_par_after_every_iteration(kind, data):
    source, oracle, order, *_ = case = data.draw(cases(kind))
    steps = list(solver.par_steps(source, order))
    assert len(steps) == len(order)
    for i, step in enumerate(steps, 1):
        points, partitions = oracle.psp(order[:i])
        assert step.critical_points == case.same(points)
        assert list(step.partitions) == partitions
        for alpha in points:
            assert step.partition(alpha) == oracle.truncation(alpha, order[:i])[1]
            assert dict(step.rates(alpha)) == case.same(oracle.rates(alpha, order[:i]))
            assert step.truncation(alpha) == case.same(oracle.truncation(alpha, order[:i])[0])


@given(data=st.data())
def test_segments_tile_the_range_with_the_true_lines(kind, data):
    source, oracle, order, *_ = case = data.draw(cases(kind))
    segments = solver.par(source, order).segments
    assert (segments[0].start, segments[-1].end) == (0, case.same(oracle.total))
    for before, after in pairwise(segments):
        assert before.end == after.start < after.end
        assert (before.partition, before.rates) != (after.partition, after.rates)
    for start, end, partition, lines in segments:
        middle = Fraction(start) / 2 + Fraction(end) / 2
        if start < end:
            assert partition == oracle.truncation(middle, order)[1]
        for alpha in map(Fraction, (start, middle, end)):
            found = {user: line(alpha) for user, line in lines.items()}
            assert found == case.same(oracle.rates(alpha, order))


@given(data=st.data())
def test_optimal_rates(kind, data):
    source, oracle, order, model, _ = case = data.draw(cases(kind))
    least = oracle.R(oracle.V, model)
    assert solver.min_sum_rate(source, model) == case.same(least)
    rates = solver.optimal_rates(source, model, order)
    assert dict(rates) == case.same(oracle.rates(least, order))
    assert not oracle.short_sets(order, rates, case.slack)


@given(data=st.data())
def test_cheapest_rates_beat_every_vertex(kind, data):
    source, oracle, order, model, _ = case = data.draw(
        cases(kind).filter(lambda case: len(case.order) < 5)
    )
    costs = {user: data.draw(st.integers(-1, 4)) for user in order}
    vertices = (oracle.rates(oracle.R(order, model), p) for p in permutations(order))
    cheapest = min(sum(costs[u] * vertex[u] for u in order) for vertex in vertices)
    rates = solver.optimal_rates(source, model, order, costs)
    assert sum(costs[u] * rates[u] for u in order) == case.same(cheapest)
    assert not oracle.short_sets(order, rates, case.slack)


@given(holdings_and_sizes(st.integers(0, 5)), st.lists(st.integers(0, 9), min_size=6, max_size=6))
def test_against_linear_programming_over_slepian_wolf(parts, prices):
    source, users = solver.PacketSource(*parts), list(parts[0])
    oracle = Oracle(users, packet_entropy(*parts))
    proper = subsets(users, 1)[:-1]
    region = {
        "A_ub": [[-(user in x) for user in users] for x in proper],
        "b_ub": [oracle.H(oracle.V - x) - oracle.total for x in proper],
    }
    ones, costs = [1] * len(users), dict(zip(users, prices, strict=False))
    for integral, model in enumerate(["asymptotic", "non-asymptotic"]):
        least = linprog(ones, **region, integrality=integral).fun
        assert solver.min_sum_rate(source, model) == pytest.approx(least)
        face = {"A_eq": [ones], "b_eq": [least], "integrality": integral}
        rates = solver.optimal_rates(source, model, costs=costs)
        cheapest = linprog(list(costs.values()), **region, **face).fun
        assert sum(costs[u] * rates[u] for u in users) == pytest.approx(cheapest, abs=1e-6)


@given(data=st.data())
def test_section_3(kind, data):
    source, oracle, order, model, _ = case = data.draw(cases(kind))
    expected = oracle.complimentary(model)
    assert solver.complimentary_subsets(source, model) == expected
    for subset in data.draw(st.lists(st.sampled_from(subsets(order)), max_size=6)):
        assert solver.is_complimentary(source, subset, model) == (subset in expected)

    in_model = math.ceil if model == "non-asymptotic" else Fraction
    loose = in_model(oracle.value([{user} for user in order]))
    tight = max(loose, *(oracle.value([{user}, oracle.V - {user}]) for user in order))
    assert solver.lower_bound(source, model) == case.same(loose)
    assert solver.lower_bound(source, model, tight=True) == case.same(tight)
    for bound in (loose, tight):
        assert solver.complimentary_subsets(source, model, bound) == oracle.certified(bound)
    assert bool(oracle.certified(loose)) == bool(expected), "Lemma III.6"


def check_plan(case, plan):
    """Proposition V.1, with each group at its own minimum."""
    _, oracle, order, model, slack = case
    before = dict.fromkeys(order, 0)
    for stage in plan.stages:
        members = [user for group in stage.groups for user in group]
        assert len(members) == len(set(members))
        for user in order:
            assert stage.increments[user] == stage.rates[user] - before[user] >= 0
            assert user in members or stage.increments[user] == 0
            assert slack or isinstance(stage.rates[user], int | Fraction)
            assert model == "asymptotic" or type(stage.rates[user]) is int
        for group in stage.groups:
            if plan.overhearing:
                for user in group:
                    together = oracle.knowledge(group, stage.rates)
                    assert oracle.knowledge([user], stage.rates) == case.same(together)
            else:
                assert not oracle.short_sets(group, stage.rates, slack)
                assert sum(stage.rates[u] for u in group) == case.same(oracle.R(group, model))
        before = stage.rates
    assert plan.stages[-1].groups == (oracle.V,)
    assert not oracle.short_sets(order, before, slack)
    assert plan.sum_rate == case.same(oracle.R(order, model))
    report = solver.verify(plan)
    assert report
    assert oracle.value(report.partition) == oracle.R(order)


@given(data=st.data())
def test_two_stage(kind, data):
    source, oracle, order, model, _ = case = data.draw(cases(kind))
    lemma = oracle.value([{user} for user in order])
    lemma = lemma if model == "asymptotic" else math.ceil(lemma)
    bound = data.draw(st.sampled_from([None, 0, lemma, oracle.R(order, model)]))
    plan = solver.two_stage(source, model, order, bound)
    check_plan(case, plan)
    complimentary = oracle.complimentary(model)
    assert len(plan.stages) == 1 + bool(complimentary)
    first = plan.stages[0]
    assert not complimentary or first.groups[0] in complimentary

    printed, iteration = oracle.algorithm_2(lemma if bound is None else bound, order)
    if printed in complimentary:
        alpha = oracle.total - oracle.H(printed) + oracle.R(printed, model)
        rates = oracle.rates(alpha, order[:iteration])
        assert (first.groups, first.alpha) == ((printed,), case.same(alpha))
        assert {u: first.rates[u] for u in printed} == case.same({u: rates[u] for u in printed})
    if bound is None:
        found = solver.find_complimentary_subset(source, model, order)
        assert bool(found) == bool(complimentary)
        if found:
            assert found.subset == first.groups[0]
            assert found.iteration == (iteration if printed in complimentary else None)


@given(data=st.data())
def test_multi_stage(kind, data):
    source, oracle, order, model, _ = case = data.draw(cases(kind))
    points = oracle.psp(order)[0]
    points = sorted({math.ceil(p) for p in points}) if model == "non-asymptotic" else points
    new_blocks, seen = [], set()
    for alpha in points:
        new_blocks.append({b for b in oracle.truncation(alpha, order)[2] if len(b) > 1} - seen)
        seen |= new_blocks[-1]
    for sender in ("first", "fair", "random"):
        plan = solver.multi_stage(source, model, order, sender, seed=1, parallel=True)
        check_plan(case, plan)
        assert [stage.alpha for stage in plan.stages] == case.same(points)
        assert [set(stage.groups) for stage in plan.stages] == new_blocks

        plan = solver.multi_stage(source, model, order, sender, seed=1, parallel=False)
        check_plan(case, plan)
        chain = [group for stage in plan.stages for group in stage.groups]
        assert len(chain) == len(plan.stages)
        assert chain[0] in new_blocks[0]
        assert chain == sorted((block for block in seen if block >= chain[0]), key=len)


@given(data=st.data())
def test_algorithm_4_uses_the_rates_of_par_in_the_chains_order(kind, data):
    source, oracle, order, model, _ = case = data.draw(cases(kind))
    plan = solver.multi_stage(source, model, order, parallel=False)
    reordered = []
    for stage in plan.stages:
        joining = [user for user in order if user in stage.groups[0] and user not in reordered]
        reordered += joining
        rates = oracle.rates(Fraction(stage.alpha), reordered)
        assert [stage.rates[u] for u in joining] == case.same([rates[u] for u in joining])


@given(data=st.data())
def test_recursive_two_stage(kind, data):
    source, oracle, order, model, _ = case = data.draw(cases(kind))
    plan = solver.recursive_two_stage(
        source, model, order, data.draw(st.none() | st.integers(0, 9))
    )
    check_plan(case, plan)
    assert plan.stages[0] == solver.two_stage(source, model, order).stages[0] or case.slack
    # It stops only when the last system, with what was overheard, has no complimentary subset.
    sent = plan.stages[-2].rates if len(plan.stages) > 1 else dict.fromkeys(order, 0)
    earlier = [stage.groups[0] for stage in plan.stages[:-1]] + [frozenset([u]) for u in order]
    parts = {group for group in earlier if not any(group < other for other in earlier)}
    if not case.slack:
        last = Oracle(parts, lambda x: oracle.knowledge(frozenset().union(*x), sent) if x else 0)
        assert not last.complimentary(model)
