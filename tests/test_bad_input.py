"""Bad input gets an error that names its cause."""

import math
import random
import re
from fractions import Fraction

import pytest

import solver
from solver import DiscreteSource, LinearSource, OracleSource, PacketSource
from tests.oracle import subsets

PAPER = solver.paper_source()
TWO = {1: ["a"], 2: ["b"]}
HALVES = PacketSource(TWO, {"a": 0.5})
NCO = "non-asymptotic"

CASES = {
    "at least two users, and this has 1": lambda: PacketSource({1: ["a"]}),
    "at least two users, and this has 0": lambda: PacketSource.from_edges([]),
    "user 1 appears twice": lambda: OracleSource([1, 1, 2], len),
    "holdings must be a mapping": lambda: PacketSource([["a"], ["b"]]),
    "packets of user 2 must be a collection such as a list, not the string 'ab'": lambda: (
        PacketSource({1: ["a"], 2: "ab"})
    ),
    "packets of user 2 must be a collection such as a list, not 7": lambda: PacketSource(
        {1: [], 2: 7}
    ),
    "pass sizes as sizes=": lambda: PacketSource({1: {"a": 2}, 2: []}),
    "packets of user 1 must be hashable": lambda: PacketSource({1: [["a"]], 2: []}),
    "packet 'a' must not be negative": lambda: PacketSource(TWO, {"a": -1}),
    "packet 'b' must be finite, not nan": lambda: PacketSource(TWO, {"b": math.nan}),
    "packet 'b' must be finite, not inf": lambda: PacketSource(TWO, {"b": math.inf}),
    "packet 'a' must be a number, not '2'": lambda: PacketSource(TWO, {"a": "2"}),
    "packet 'A', which no user holds": lambda: PacketSource(TWO, {"A": 2, "b": 1}),
    "edge 2 must be (u, v) or (u, v, size)": lambda: PacketSource.from_edges([(1, 2), (3,)]),
    "edge 1, 1 to 2, must not be negative": lambda: PacketSource.from_edges([(1, 2, -3)]),
    "unknown user 9": lambda: PAPER.entropy({1, 9}),
    "unknown user '4'": lambda: solver.is_complimentary(PAPER, ["4", "5"]),
    "not the string '45'": lambda: PAPER.entropy("45"),
    "permutation of the users: it lacks {5}": lambda: solver.par(PAPER, [1, 2, 3, 4]),
    "user 1 appears more than once": lambda: solver.par_steps(PAPER, [1, 1, 2, 3, 4]),
    "permutation of the users: unknown user 6": lambda: solver.multi_stage(PAPER, order=[6]),
    "a set has no order": lambda: solver.two_stage(PAPER, order={1, 2, 3, 4, 5}),
    "sum to 1, and these sum to 0.9": lambda: DiscreteSource(["00", "11"], [0.5, 0.4]),
    "outcome 2 is negative": lambda: DiscreteSource(["00", "11"], [1.5, -0.5]),
    "outcome 1 must be finite": lambda: DiscreteSource(["00", "11"], [math.nan, 1]),
    "2 outcomes but 1 probabilities": lambda: DiscreteSource(["00", "11"], [1]),
    "outcome 2 has 1 values": lambda: DiscreteSource(["00", "1"], [0.5, 0.5]),
    "sample 2 has no value for user 'y'": lambda: DiscreteSource.from_samples(
        {"x": [0, 1], "y": [0, math.nan]}
    ),
    "there are no samples": lambda: DiscreteSource.from_samples([]),
    "prime power, and 6 is not": lambda: LinearSource({1: [], 2: []}, 6),
    "prime power, and 1 is not": lambda: LinearSource({1: [], 2: []}, 1),
    f"prime power, and {10**12} is not": lambda: LinearSource({1: [], 2: []}, 10**12),
    "row 1 of user 2, column 2: 2 is not in GF(2)": lambda: LinearSource({1: [], 2: [[0, 2]]}),
    "row 1 of user 2 has 1 entries": lambda: LinearSource({1: [[0, 1]], 2: [[1]]}),
    "row 1 of user 1 must be a collection": lambda: LinearSource({1: [0, 1], 2: [1, 1]}),
    "integer entropies, but packet 'a' has size 1/2": lambda: solver.multi_stage(HALVES, NCO),
    "integer entropies, but H({0}) = 0.468996": lambda: solver.min_sum_rate(
        DiscreteSource(["00", "11"], [0.9, 0.1]), NCO
    ),
    "integer entropies, but H({1,2}) = 3/2": lambda: solver.lower_bound(
        OracleSource([1, 2, 3], lambda x: [0, 1, Fraction(3, 2), 2][len(x)]), NCO
    ),
    "lower_bound must not exceed the minimum sum-rate, but 33/5 is above 13/2": lambda: (
        solver.two_stage(PAPER, lower_bound=6.6)
    ),
    "99 is above 7": lambda: solver.two_stage(PAPER, NCO, lower_bound=99),
    "alpha must not exceed": lambda: solver.complimentary_subsets(PAPER, alpha=7),
    "at most 18 users, not 19": lambda: solver.complimentary_subsets(OracleSource(range(19), len)),
    "model must be": lambda: solver.min_sum_rate(PAPER, "integer"),
    "sender must be": lambda: solver.multi_stage(PAPER, sender="last"),
    "seed must be": lambda: solver.multi_stage(PAPER, seed=1.5),
    "parallel must be": lambda: solver.multi_stage(PAPER, parallel="no"),
    "no entry for user 2": lambda: solver.optimal_rates(PAPER, costs={1: 1}),
    "expected a source": lambda: solver.psp(TWO),
    "alpha must be finite": lambda: solver.par(PAPER).rates(math.nan),
    "stage 1: unknown user 6": lambda: solver.Plan(PAPER, [([{1, 6}], {})]),
    "at least one stage": lambda: solver.Plan(PAPER, []),
    "empty set must be 0": lambda: OracleSource([1, 2], lambda x: 1),
    "H({1,2}) must be a number, not None": lambda: OracleSource([1, 2], lambda x: None),
    "H({1,2}) must be finite": lambda: OracleSource([1, 2], lambda x: math.nan),
    "not submodular: H({1,2}) > H({1}) + H({2})": lambda: solver.psp(
        OracleSource([1, 2, 3], lambda x: len(x) ** 2)
    ),
    "not monotone": lambda: solver.psp(OracleSource([1, 2], lambda x: len(x) % 2)),
    "cannot be negative": lambda: solver.psp(OracleSource([1, 2], lambda x: -len(x))),
}


@pytest.mark.parametrize("words", CASES)
def test_the_error_names_the_cause(words):
    with pytest.raises((TypeError, ValueError), match=re.escape(words)):
        CASES[words]()


def test_halves_with_the_same_holders_are_whole_entropies():
    source = PacketSource({1: ["a", "b"], 2: ["c"]}, {"a": 0.5, "b": 0.5})
    assert solver.multi_stage(source, NCO).stages[0].rates == {1: 1, 2: 1}


def test_a_distribution_with_whole_entropies_has_integer_plans():
    xor = DiscreteSource(["000", "011", "101", "110"], [0.25] * 4)
    assert solver.min_sum_rate(xor) == 1.5
    assert type(solver.multi_stage(xor, NCO).sum_rate) is int


@pytest.mark.parametrize("number", [int, float])
def test_a_function_that_is_not_submodular_ends_in_an_answer_or_a_clear_error(number):
    rng, messages = random.Random(0), []
    for _ in range(150):
        users = range(rng.randint(3, 6))
        # Increasing and subadditive, so only the deeper checks can catch it.
        table = {x: number(20 + 5 * len(x) + rng.randint(0, 5)) for x in subsets(users, 1)}
        source = OracleSource(users, lambda x, table=table: table.get(x, 0))
        for run in (solver.par, solver.multi_stage, solver.two_stage, solver.recursive_two_stage):
            try:
                run(source)
            except ValueError as error:
                messages.append(str(error))
    assert messages
    assert all("not submodular" in message for message in messages)
