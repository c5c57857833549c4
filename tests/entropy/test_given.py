"""Conditioning, against H(X ∪ W) − H(W) by enumeration."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from tests.oracle import Oracle, subsets
from tests.strategies import cases


@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_what_is_left_has_the_conditional_entropy_and_saves(kind, data, tmp_path):
    source, oracle, order, model, _ = case = data.draw(cases(kind))
    known = frozenset(order[: data.draw(st.integers(0, len(order) - 2))])
    left = source.given(known)
    assert left.users == tuple(user for user in source.users if user not in known)
    expected = Oracle(left.users, lambda users: oracle.H(users | known) - oracle.H(known))
    for subset in subsets(left.users):
        assert left.entropy(subset) == case.same(expected.H(subset))
    if isinstance(source, solver.PacketSource | solver.LinearSource):
        assert type(left) is type(source)
    plan = solver.multi_stage(left, model)
    assert plan.sum_rate == case.same(expected.R(left.users, model))
    plan.save(tmp_path / "plan.json")
    back = solver.read_plan(tmp_path / "plan.json")
    assert back == plan and solver.verify(back)


def test_rounding_is_not_taken_for_information_when_the_given_user_knows_all():
    rows = [(n, n % 3, n % 7, n * n % 5, n // 4) for n in range(37) for _ in range(1 + n % 3)]
    left = solver.DiscreteSource.from_samples(rows[::-1], columns=range(1, 6)).given([0])
    plan = solver.multi_stage(left)
    assert plan.sum_rate == 0 and solver.verify(plan)


def test_conditioning_twice_and_pickling():
    xor = solver.DiscreteSource([f"{n:03b}{n.bit_count() % 2}" for n in range(8)], [1 / 8] * 8)
    left = pickle.loads(pickle.dumps(xor.given([0]).given([1])))
    assert solver.shared_information(left) == pytest.approx(1)
