"""What only very large sources reach, forced on small ones: balancing, loans and reordering."""

import numpy as np
import pytest

import solver
from solver._support import _jit
from solver.sfm import _balance, _flow, _saturation
from tests.benchmarks import workloads
from tests.oracle import packet_entropy


@pytest.fixture
def balancing(monkeypatch):
    """Every run is slow after its first turn."""
    monkeypatch.setattr(_saturation, "_MANY", 0)
    monkeypatch.setattr(_saturation, "_SWEEPS", 0)
    balance, calls = _saturation.Run.balance, []
    monkeypatch.setattr(_saturation.Run, "balance", lambda *a: calls.append(1) or balance(*a))
    yield
    assert calls


def assert_same_results(packets):
    """As the general minimiser gives on the same entropies, which shares nothing with the flow."""
    function = solver.OracleSource(packets.users, packet_entropy(packets.holdings, packets.sizes))
    for model in "asymptotic", "non-asymptotic":
        for planner in solver.multi_stage, solver.two_stage:
            plan = planner(packets, model)
            assert plan.stages == planner(function, model).stages and solver.verify(plan)
        assert solver.optimal_rates(packets, model) == solver.optimal_rates(function, model)
    assert solver.par(packets).segments == solver.par(function).segments


def scattered(seed, scale=1):
    """Packets with one to five holders."""
    rng, holdings = np.random.default_rng(seed), {user: set() for user in range(11)}
    for packet in range(25):
        for user in rng.choice(11, rng.integers(1, 6), replace=False).tolist():
            holdings[user].add(packet)
    return solver.PacketSource(holdings, {p: scale * int(rng.integers(1, 4)) for p in range(25)})


@pytest.mark.parametrize("scale", [1, 10**30])
@pytest.mark.parametrize(
    "edges", [workloads.grid(4), workloads.hubs(16), workloads.small_world(14), workloads.graph(18)]
)
def test_no_result_changes_on_edges(edges, scale, balancing, interpreted, monkeypatch):
    monkeypatch.setattr(_flow, "WORK", 1)
    sized = ((u, v, scale * sum(w, 1)) for u, v, *w in edges)
    assert_same_results(solver.PacketSource.from_edges(sized))


@pytest.mark.parametrize("seed", range(12))
def test_no_result_changes_on_larger_packets(seed, balancing, interpreted, monkeypatch):
    monkeypatch.setattr(_flow, "WORK", 1)
    assert_same_results(scattered(seed))


@pytest.mark.parametrize("scale", [1, 10**30])
@pytest.mark.parametrize("seed", range(4))
def test_no_result_changes_when_elements_are_stuck(seed, scale, interpreted, monkeypatch):
    monkeypatch.setattr(_flow, "WORK", 1)
    monkeypatch.setattr(_flow, "_PASSES", 0)
    bring, calls = _saturation.Run._bring, []
    monkeypatch.setattr(_saturation.Run, "_bring", lambda *a: calls.append(1) or bring(*a))
    assert_same_results(scattered(seed, scale))
    assert calls


@pytest.mark.parametrize("work", [5, 20, 50])
def test_nothing_is_lost_when_a_path_is_given_up_halfway(work, balancing, interpreted, monkeypatch):
    """The windows overlap evenly, so only V attains I(V) = (5n − n) / (n − 1)."""
    monkeypatch.setattr(_flow, "WORK", work)
    monkeypatch.setattr(_flow, "_PASSES", 0)
    users, augment, steps = 60, _flow._augment, []
    monkeypatch.setattr(_flow, "_augment", lambda *a: steps.append(augment(*a)) or steps[-1])
    source = solver.PacketSource(workloads.windows(users))
    shared = solver.shared_information(source)
    assert shared * (users - 1) == 4 * users
    assert set(solver.optimal_rates(source).values()) == {5 - shared}
    assert work < max(taken for _, taken in steps) <= 2 * work + 1


def test_a_fan_takes_few_passes(compiled, monkeypatch):
    """Its hub lacks a little on every spoke, and paths would bring one spoke's share per pass."""
    users, run, work = 2000, _flow.raise_rates.run, []
    monkeypatch.setattr(_flow.raise_rates, "run", lambda *a: work.append(run(*a)) or work[-1])
    source = solver.PacketSource.from_edges(workloads.fan(users))
    assert solver.shared_information(source) * (users - 1) == 2 * users - 3
    assert sum(steps for _, steps, _ in work) < 200 * 4 * users


def test_a_compiled_loop_hands_wide_integers_to_an_interpreted_one(balancing, monkeypatch):
    ready = _jit.Loop._ready
    monkeypatch.setattr(_jit, "SMALL", 0)
    monkeypatch.setattr(_jit, "COMPILE_SECONDS", 0)
    monkeypatch.setattr(
        _jit.Loop, "_ready", lambda loop, *a: ready(loop, *a) if loop is _balance._sweep else None
    )
    monkeypatch.setattr(_flow, "WORK", 1)
    assert_same_results(scattered(0, 10**30))


@pytest.mark.parametrize("size", [1, 10**30])
def test_a_compiled_torus(size, balancing, compiled):
    """Its 2n edges are spread evenly, so only V attains I(V) = 2n / (n − 1)."""
    side = 60
    cells = [(row, column) for row in range(side) for column in range(side)]
    edges = [
        ((row, column), ((row + down) % side, (column + 1 - down) % side), size)
        for row, column in cells
        for down in (0, 1)
    ]
    source = solver.PacketSource.from_edges(edges)
    shared = solver.shared_information(source)
    assert shared * (len(cells) - 1) == size * len(edges)
    assert set(solver.optimal_rates(source).values()) == {4 * size - shared}
