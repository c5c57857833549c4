"""Every value that the paper prints in Examples III.4, IV.3, V.4 and V.6."""

from fractions import Fraction as F

import pytest

import solver
from tests.strategies import MODELS

SOURCE = solver.paper_source()
PHI = (4, 5, 2, 3, 1)
HALF = F(1, 2)


def sets(text):
    return {frozenset(map(int, word)) for word in text.split()}


def vector(rates):
    return tuple(rates[user] for user in sorted(rates))


def lines(step):
    """(end of the range, each user's (slope, intercept)) for each segment."""
    return [(s.end, [(f.slope, f.intercept) for f in vector(s.rates)]) for s in step.segments]


def schedule(plan):
    return [(stage.alpha, set(stage.groups), vector(stage.rates)) for stage in plan.stages]


def test_example_iii_4():
    assert solver.complimentary_subsets(SOURCE) == sets("45 14 145 1234")
    assert solver.complimentary_subsets(SOURCE, "non-asymptotic") == sets(
        "14 15 34 35 45 124 125 134 135 145 234 235 345 1234 1235 1245 1345 2345"
    )
    assert solver.lower_bound(SOURCE) == 5.75
    assert solver.complimentary_subsets(SOURCE, alpha=5.75) == sets("45")
    for model in MODELS:
        assert solver.lower_bound(SOURCE, model, tight=True) == 6
        assert solver.complimentary_subsets(SOURCE, model, alpha=6) == sets("14 45 145")


def test_example_iv_3_second_iteration():
    step = list(solver.par_steps(SOURCE, PHI))[1]
    assert lines(step) == [(4, [(1, -2), (1, -4)]), (10, [(1, -2), (0, 0)])]
    assert [s.partition for s in step.segments] == [sets("4 5"), sets("45")]
    assert step.partition(5.75) == sets("45")
    assert vector(step.rates(4)) == (2, 0)


@pytest.mark.parametrize(
    ("model", "bound", "least", "second"),
    [
        ("asymptotic", 5.75, 6.5, (1, HALF, HALF, F(5, 2), 0)),
        ("non-asymptotic", 6, 7, (0, 1, 1, 3, 0)),
    ],
)
def test_example_iv_3_plans(model, bound, least, second):
    assert solver.lower_bound(SOURCE, model) == bound
    assert solver.find_complimentary_subset(SOURCE, model, PHI) == ({4, 5}, {4: 2, 5: 0}, 4, 2)
    plan = solver.two_stage(SOURCE, model, PHI)
    optimal = vector(solver.optimal_rates(SOURCE, model, PHI))
    assert schedule(plan) == [(4, sets("45"), (0, 0, 0, 2, 0)), (least, sets("12345"), optimal)]
    assert vector(plan.stages[1].increments) == second


def test_example_iv_3_tighter_bound():
    order = (5, 1, 4, 2, 3)
    _, second, third, *_ = solver.par_steps(SOURCE, order)
    assert second.partition(6.25) == sets("1 5")
    assert lines(third) == [
        (4, [(1, -5), (1, -2), (1, -4)]),
        (6, [(1, -5), (0, 2), (1, -4)]),
        (7, [(1, -5), (-1, 8), (1, -4)]),
        (10, [(0, 2), (0, 1), (1, -4)]),
    ]
    assert third.critical_points == [4, 6]
    assert third.partitions == [sets("1 4 5"), sets("45 1"), sets("145")]
    plan = solver.two_stage(SOURCE, order=order, lower_bound=6.25)
    assert schedule(plan)[0] == (6, sets("145"), (1, 0, 0, 2, 2))


def test_example_v_4():
    result = solver.par(SOURCE, PHI)
    assert lines(result) == [
        (4, [(1, -5), (1, -6), (1, -6), (1, -2), (1, -4)]),
        (6, [(1, -5), (1, -6), (1, -6), (1, -2), (0, 0)]),
        (6.5, [(0, 1), (1, -6), (1, -6), (1, -2), (0, 0)]),
        (7, [(-2, 14), (1, -6), (1, -6), (1, -2), (0, 0)]),
        (8, [(0, 0), (1, -6), (-1, 8), (1, -2), (0, 0)]),
        (10, [(0, 0), (0, 2), (0, 0), (1, -2), (0, 0)]),
    ]
    for found in (result, solver.psp(SOURCE)):
        assert found.critical_points == [4, 6, 6.5]
        assert found.partitions == [
            sets(text) for text in ("1 2 3 4 5", "45 1 2 3", "145 2 3", "12345")
        ]
    assert schedule(solver.multi_stage(SOURCE, order=PHI)) == [
        (4, sets("45"), (0, 0, 0, 2, 0)),
        (6, sets("145"), (1, 0, 0, 4, 0)),
        (6.5, sets("12345"), (1, 0.5, 0.5, 4.5, 0)),
    ]
    fair = solver.multi_stage(SOURCE, order=PHI, sender="fair")
    assert [vector(stage.rates) for stage in fair.stages] == [
        (0, 0, 0, 2, 0),
        (1, 0, 0, 2, 2),
        (1.5, 0.5, 0.5, 2, 2),
    ]


def test_example_v_6():
    assert lines(solver.par(SOURCE, (4, 5, 1, 2, 3))) == [
        (4, [(1, -5), (1, -6), (1, -6), (1, -2), (1, -4)]),
        (6, [(1, -5), (1, -6), (1, -6), (1, -2), (0, 0)]),
        (6.5, [(0, 1), (1, -6), (1, -6), (1, -2), (0, 0)]),  # The paper prints α − 5 for user 1.
        (7, [(0, 1), (1, -6), (-1, 7), (1, -2), (0, 0)]),
        (10, [(0, 1), (0, 1), (0, 0), (1, -2), (0, 0)]),
    ]
    assert schedule(solver.multi_stage(SOURCE, "non-asymptotic", PHI)) == [
        (4, sets("45"), (0, 0, 0, 2, 0)),
        (6, sets("145"), (1, 0, 0, 4, 0)),
        (7, sets("12345"), (1, 1, 0, 5, 0)),
    ]
    fair = solver.multi_stage(SOURCE, "non-asymptotic", PHI, "fair")
    assert [vector(stage.rates) for stage in fair.stages] == [
        (0, 0, 0, 2, 0),
        (1, 0, 0, 2, 2),
        (2, 1, 0, 2, 2),
    ]


def test_the_random_sender_follows_its_seed_and_can_pick_any_member():
    plans = [solver.multi_stage(SOURCE, sender="random", seed=seed) for seed in range(30)]
    assert plans[7] == solver.multi_stage(SOURCE, sender="random", seed=7)
    senders = {user for plan in plans for user in (1, 4, 5) if plan.stages[2].increments[user]}
    assert senders == {1, 4, 5}
