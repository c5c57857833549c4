"""The paper's figures, and every plot on small and large sources."""

import io
import subprocess
import sys

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import solver
from figures import make_figures
from solver import view
from tests.benchmarks import workloads
from tests.view import legible

AWKWARD = ["<b>", "$x_1", "50%", "$\\a$"]


def southern_women():
    graph = nx.davis_southern_women_graph()
    return solver.PacketSource.from_bipartite(graph, graph.graph["top"])


def copies(source, ax):
    plan = solver.multi_stage(source, "non-asymptotic")
    return view.plot_copies(solver.simulate(plan, view.picture_payloads(plan)).after(2), ax)


PLOTS = {
    "tree": lambda s, ax: view.plot_tree(solver.multi_stage(s), ax),
    "both models": lambda s, ax: view.plot_both_models(s, ax=ax),
    "truncation": lambda s, ax: view.plot_truncation(solver.par(s), ax),
    "rates": lambda s, ax: view.plot_rates(solver.par(s), ax),
    "first stage": lambda s, ax: view.plot_first_stage(s, ax=ax),
    "holdings": view.plot_holdings,
    "loads": lambda s, ax: view.plot_loads(solver.multi_stage(s), ax),
    "progress": lambda s, ax: view.plot_progress({"$plan": solver.multi_stage(s)}, ax),
    "subset cost": lambda s, ax: view.plot_subset_cost(s, s.users[:2], ax=ax),
    "certified": lambda s, ax: view.plot_certified(s, solver.lower_bound(s), ax=ax),
    "slice": lambda s, ax: view.plot_slice(s, s.entropy(s.users[:3]), ax=ax),
    "copies": copies,
}
SOURCES = {
    "5 users": solver.paper_source,
    "18 users": southern_women,
    "100 users": lambda: solver.PacketSource(workloads.clustered(100)),
    "awkward labels": lambda: solver.PacketSource(
        {user: AWKWARD[: k + 1] for k, user in enumerate(AWKWARD)}
    ),
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn_text(figure):
    """(text, box) of all that reaches the page."""
    with legible.recording() as drawn:
        FigureCanvasAgg(figure).draw()
    return list(drawn.values())


def test_figure_1_has_the_papers_coordinates():
    [ax] = make_figures.figure_1().axes
    envelope, alpha_hat, bound = ax.lines
    assert envelope.get_xydata().tolist() == [[0, -6], [4, 2], [10, 8]]
    assert (set(alpha_hat.get_xdata()), set(bound.get_xdata())) == ({4}, {5.75})
    words = {text for text, _ in drawn_text(ax.figure)}
    symbol = r"$\mathcal{Q}_{\alpha,V_{2}}$"
    assert {symbol + " = {{4},{5}}", symbol + " = {{4,5}}"} <= words


def test_figure_2_has_the_papers_tree():
    [ax] = make_figures.figure_2().axes
    drawn_text(ax.figure)
    shown = sorted((t for t in ax.texts if t.get_visible()), key=lambda text: text.get_position())
    ticks = {tick.get_position()[1]: tick.get_text().split()[2] for tick in ax.get_yticklabels()}
    assert ticks == {0: "0", 1: "4", 2: "6", 3: "13/2", 4: "7"}

    def between(low, high):
        found = (t.get_text() for t in shown if low <= t.get_position()[1] <= high)
        return [text for text in found if "P" not in text]

    assert between(0, 0) == [f"user {user}" for user in (4, 5, 1, 2, 3)]
    everyone = ["{1,2,3,4,5}"]
    assert [between(k, k) for k in (1, 2, 3, 4)] == [["{4,5}"], ["{1,4,5}"], everyone, everyone]
    rates = [[text.rpartition(" = ")[2] for text in between(k + 0.1, k + 0.9)] for k in range(4)]
    assert rates == [["2", "0"], ["4", "1"], ["11/2", "1/2", "1/2"], ["6", "1", "0"]]
    assert between(0.1, 0.9) == ["$r_{4}^{(1)}$ = 2", "$r_{5}^{(1)}$ = 0"]
    uprights = [
        [(a[1], b[1]) for a, b in sorted(e.tolist() for e in lines.get_segments()) if a[0] == b[0]]
        for lines in ax.collections
    ]
    assert uprights == [
        [(0, 1), (1, 2), (0, 1), (2, 3), (0, 2), (0, 3), (0, 3)],
        [(2, 4), (0, 4), (0, 4)],
    ]


def test_the_figures_are_the_same_bytes_twice(tmp_path):

    first, second = tmp_path / "first", tmp_path / "second"
    first.mkdir(), second.mkdir()
    make_figures.main(first)
    subprocess.run([sys.executable, make_figures.__file__, second], check=True)
    made = [{file.name: file.read_bytes() for file in run.iterdir()} for run in (first, second)]
    assert len(made[0]) == 5 and made[0] == made[1]


def test_rate_curves_are_example_v4():
    ax = view.plot_rates(solver.par(solver.paper_source(), (4, 5, 2, 3, 1)))
    curves = {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
    assert curves["user 3"] == [[0, -6], [4, -2], [6, 0], [6.5, 0.5], [7, 1], [8, 0], [10, 0]]


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("plot", PLOTS)
def test_labels_are_on_the_page_and_apart(plot, source):
    figure = PLOTS[plot](SOURCES[source](), None).figure
    with legible.recording() as drawn:
        FigureCanvasAgg(figure).draw()
    assert len(drawn) >= 4 and not legible.faults(drawn)


@pytest.mark.parametrize(
    ("places", "count"), [((0.2, 0.6), 0), ((0.2, 0.231), 1), ((0.2, 0.99), 1)]
)
def test_the_check_sees_labels_that_touch_or_leave_the_page(places, count):
    figure = Figure((6, 1))
    for place, words in zip(places, ("18", "11"), strict=True):
        figure.text(place, 0.5, words)
    with legible.recording() as drawn:
        FigureCanvasAgg(figure).draw()
    assert len(legible.faults(drawn)) == count


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize("plot", ["tree", "holdings", "rates", "first stage", "copies", "region"])
def test_no_name_is_drawn_as_boxes(plot, caplog):
    """Matplotlib ships STIX, which has ⌖ where its usual font does not. No font has U+0378."""
    names = "⌖", "北京", "\u0378"
    source = solver.PacketSource({name: [name, "a"] for name in names})
    figure = (PLOTS | {"region": lambda s, _: view.plot_region(s)})[plot](source, None).figure
    words = " ".join(text for text, _ in drawn_text(figure))
    assert not caplog.records
    if plot in ("tree", "holdings", "rates", "region"):
        assert "⌖" in words and "U+0378" in words


@pytest.mark.parametrize("plot", PLOTS)
def test_a_plot_draws_on_the_axes_given(plot):
    ax = Figure().add_subplot()
    assert PLOTS[plot](solver.paper_source(), ax) is ax
    assert ax.has_data() and not plt.get_fignums()


@pytest.mark.parametrize("names", [None, ["a", "b", "the northern ridge", "c", "d", "e", "f"]])
def test_every_user_is_named_in_the_tree(names):
    source = solver.PacketSource({name: [name] for name in names}) if names else southern_women()
    texts = drawn_text(view.plot_tree(solver.multi_stage(source)).figure)
    assert set(source.users) <= {text for text, _ in texts}


@pytest.mark.parametrize("plot", ["tree", "holdings", "loads", "rates", "certified", "copies"])
def test_labels_are_drawn_as_typed(plot):
    page = io.StringIO()
    with plt.rc_context({"svg.fonttype": "none"}):
        PLOTS[plot](SOURCES["awkward labels"](), None).figure.savefig(page, format="svg")
    written = " ".join(line for line in page.getvalue().splitlines() if "</text>" in line)
    for label in "$x_1", "50%", "$\\a$":
        assert label in written


def test_the_layout_and_the_presets_need_no_plotting_library():
    program = """
import sys
sys.modules.update(dict.fromkeys(["matplotlib", "pandas", "ipywidgets", "PIL"]))
import solver
from solver.view import _layout, _presets
print(_layout.leaf_places(solver.multi_stage(_presets.PRESETS["the paper's source"]())))
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed == "[2, 3, 4, 0, 1]\n"  # Figure 2 has the users as 4, 5, 1, 2, 3.
