"""Sources from pandas, NumPy, SciPy, NetworkX and dit, and results for SciPy."""

import io
from fractions import Fraction

import dit
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.cluster import hierarchy

import solver
from solver import DiscreteSource, PacketSource
from tests.benchmarks.workloads import clustered

CELLS = [[1, 0], [1, 1], [0, 0]]
HELD = PacketSource({"ann": ["a"], "bob": ["a", "b"], "cy": []})
CSV = "name,a,b\nann,x,\nbob,x,x\ncy,,\n"
LISTED = pd.DataFrame({"User": ["ann", "bob", "bob", "cy"], "packet": ["a", "a", "b", None]})


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(CELLS, HELD.users, ["a", "b"]),
        pd.DataFrame(CELLS, HELD.users, ["a", "b"], dtype=bool),
        pd.DataFrame(CELLS, HELD.users, ["a", "b"], dtype="Int64").replace(0, pd.NA),
        pd.read_csv(io.StringIO(CSV)),
        pd.read_csv(io.StringIO(CSV), index_col=0),
        LISTED,
        LISTED.set_index("User"),
    ],
)
def test_frames(frame):
    assert PacketSource.from_frame(frame) == HELD


def test_frames_with_sizes_and_faults():
    sized = LISTED.assign(size=[0.1, 0.1, 3, None])
    assert PacketSource.from_frame(sized).sizes == {"a": Fraction(1, 10), "b": 3}
    with pytest.raises(ValueError, match=r"row 2, column 3 .* two sizes"):
        PacketSource.from_frame(LISTED.assign(size=[1, 2, 3, None]))
    with pytest.raises(ValueError, match=r"row 2, column 1 \('a'\): 2 is none of"):
        PacketSource.from_frame(pd.DataFrame({"a": [1, 2]}))
    with pytest.raises(ValueError, match="user 'x' appears twice"):
        PacketSource.from_frame(pd.DataFrame({"a": [1, 0]}, ["x", "x"]))


@pytest.mark.parametrize("form", [list, np.array, sparse.csr_array, sparse.coo_matrix])
def test_matrices(form):
    assert PacketSource.from_matrix(form(CELLS), HELD.users, ["a", "b"]) == HELD
    assert PacketSource.from_matrix(form(CELLS)).holdings == {0: {0}, 1: {0, 1}, 2: set()}
    for bad in 2, np.nan:
        with pytest.raises(ValueError, match=f"user 1, packet 0: {bad} is not 0 or 1"):
            PacketSource.from_matrix(form([[1, 0], [bad, 1]]))
    with pytest.raises(ValueError, match="2 users, but the matrix has 3 rows"):
        PacketSource.from_matrix(form(CELLS), ["ann", "bob"])


def test_graphs():
    graph = nx.MultiGraph([(1, 2, {"weight": 0.5}), (1, 2, {}), (2, 3, {"bytes": 4})])
    graph.add_node("alone")
    with pytest.warns(UserWarning, match="the size is missing"):
        source = PacketSource.from_graph(graph)
    assert [source.entropy([node]) for node in graph] == [1.5, 2.5, 1, 0]
    assert PacketSource.from_graph(graph, size="bytes", missing="keep").entropy([2]) == 6
    with pytest.raises(ValueError, match="no edge has the attribute 'byte'"):
        PacketSource.from_graph(graph, size="byte")
    holds = nx.DiGraph([("a", "ann"), ("bob", "a"), ("bob", "b")])
    holds.add_node("cy")
    assert PacketSource.from_bipartite(holds, HELD.users) == HELD
    with pytest.raises(ValueError, match="joins the users 1 and 2"):
        PacketSource.from_bipartite(graph, [1, 2])


@pytest.mark.parametrize("base", ["linear", 2])
def test_dit(base):
    distribution = dit.Distribution(["000", "011", "101", "111"], [0.5, 0.25, 0.125, 0.125])
    distribution.set_rv_names("XYZ")
    source = DiscreteSource.from_dit(distribution.copy(base=base))
    assert source.users == ("X", "Y", "Z")
    expected = dit.multivariate.caekl_mutual_information(distribution)
    assert solver.shared_information(source) == pytest.approx(expected)


@pytest.mark.parametrize("method", [solver.psp, solver.par])
def test_cutting_the_linkage_gives_the_partitions(method):
    result = method(PacketSource(clustered(25)))
    linkage = result.to_linkage()
    assert hierarchy.is_valid_linkage(linkage) and hierarchy.is_monotonic(linkage)
    for alpha, partition in zip(result.critical_points, result.partitions[1:], strict=True):
        cut = hierarchy.fcluster(linkage, float(alpha), "distance")
        assert {frozenset(np.array(result.users)[cut == k].tolist()) for k in cut} == partition


@pytest.mark.parametrize("kind", [np.uint8, np.int8, np.int64, np.uint64, object])
def test_the_extremes_of_an_array_of_integers(kind):
    low, high = (-(2**70), 2**70) if kind is object else (np.iinfo(kind).min, np.iinfo(kind).max)
    source = PacketSource.from_edges(np.array([[1, high, high], [low, 1, 3]], kind))
    assert source.sizes == {(1, high): high, (low, 1): 3}
    assert {type(user) for user in source.users} == {int}


def test_a_multigraphs_keys_are_no_sizes():
    triangle = nx.MultiGraph([(1, 2), (2, 3), (1, 3)])
    assert solver.min_sum_rate(PacketSource.from_edges(triangle.edges)) == Fraction(3, 2)


@pytest.mark.parametrize("absent", [np.nan, pd.NA, None])
def test_a_frame_needs_every_users_name(absent):
    with pytest.raises(ValueError, match=r"row 2.* name is missing"):
        PacketSource.from_frame(pd.DataFrame(CELLS, ["ann", absent, "cy"], ["a", "b"]))


def test_a_frame_indexed_by_user_and_packet_is_a_list():
    frame = LISTED.dropna().assign(size=np.float32([0.1, 0.1, 3])).set_index(["User", "packet"])
    assert PacketSource.from_frame(frame).sizes == {"a": Fraction(1, 10), "b": 3}


def test_float32_probabilities():
    source = DiscreteSource(["00", "11", "22"], np.full(3, 1 / 3, np.float32))
    assert solver.shared_information(source) == pytest.approx(np.log2(3))


def test_a_plan_for_binned_samples_saves(tmp_path):
    bins = {"x": pd.qcut(range(8), 4), "y": pd.qcut(range(8), 2)}
    solver.multi_stage(DiscreteSource.from_samples(pd.DataFrame(bins))).save(tmp_path / "p.json")
    plan = solver.read_plan(tmp_path / "p.json")
    assert solver.verify(plan) and plan.sum_rate == pytest.approx(1)


def test_scipy_can_draw_a_thousand_users_that_tie():
    path = PacketSource.from_edges([(user, user + 1) for user in range(999)])
    drawn = hierarchy.dendrogram(solver.psp(path).to_linkage(), no_plot=True)
    assert sorted(drawn["leaves"]) == list(range(1000))


def test_a_galois_array_brings_its_field_and_its_polynomial():
    import galois

    rows = galois.GF(3)([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    assert solver.min_sum_rate(solver.LinearSource(dict(enumerate(rows[:, None])))) == 3
    aes = galois.GF(256, irreducible_poly="x^8+x^4+x^3+x+1")
    x = aes([[1, 200]])
    assert solver.LinearSource({1: x, 2: x * aes(2)}).entropy([1, 2]) == 1


def test_galois_shared_classes_stay_as_they_were():
    import galois

    before = galois.GF(256, compile="auto").ufunc_mode
    solver.multi_stage(solver.LinearSource({1: [[1, 200]], 2: [[2, 7]], 3: [[3, 3]]}, 256))
    assert galois.GF(256).ufunc_mode == before != "python-calculate"
