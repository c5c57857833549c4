"""Plans of the reader's own: for their source, for their groups, or for their question."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial

from matplotlib.axes import Axes

import solver
from solver._support import _text
from solver.entropy import LinearSource, PacketSource
from solver.entropy._source import Source, User
from solver.files.writing import SUFFIXES, plan_as
from solver.sfm._interface import Model
from solver.successive._plan import Plan
from solver.view._layout import is_boxed, tree_nodes
from solver.view.plots import _bars, _beyond, _tree
from solver.view.plots._style import short
from solver.view.widgets._codes import listed_code
from solver.view.widgets._drawing import Controls, Download, Note, Outcome
from solver.view.widgets._explorer import Explorer
from solver.view.widgets._panels import WIDTH, Panels, TreePanels, fitted, tree_height
from solver.view.widgets._phrases import (
    PLANNERS,
    amounts,
    ask_order,
    ask_sender,
    set_name,
    stage_table,
)
from solver.view.widgets._picker import FILE_PANE


def _code_file(plan: Plan) -> bytes:
    code = solver.find_code(plan)
    parts = [code, *map(code.decoding, plan.source.users)]
    return ("\n\n".join(map(str, parts)) + "\n").encode()


def explore_plan(source: Source | None = None) -> Explorer:
    """Explore the plan for a source of your own, and download it.

    Type or upload the source, and choose a planner of Section IV or V. It shows the plan's tree,
    its stages, the verdict of `verify` and, for packets, what to send.

    Parameters
    ----------
    source : Source, optional
        The source to start on. By default it is the paper's. The reader can choose, edit, type or
        upload another.

    Returns
    -------
    Explorer
        The widget, which a notebook shows as the last value of a cell. Its `result` is
        the `Plan`.

    Raises
    ------
    TypeError
        If `source` is not a source.

    Examples
    --------
    >>> from solver import view
    >>> view.explore_plan().result.sum_rate
    Fraction(13, 2)
    """
    panels = TreePanels(Panels((1,), left=0.9, bottom=0.1, top=0.1), (1,))

    def draw(source: Source, controls: Controls) -> Outcome:
        method, model = controls.choice("method", list(PLANNERS)), controls.model(source)
        order = ask_order(source, controls)
        if method == "multi-stage":
            plan = solver.multi_stage(source, model, order, *ask_sender(controls))
        else:
            plan = PLANNERS[method](source, model, order)
        report, figure = solver.verify(plan), panels.blank(source)
        _tree.plot_tree(plan, figure.axes[0])
        blocks = list(map(_text.subset, _text.sets_in_order(report.partition or ())))
        certificate = "\n".join([report.message, "", "The partition's blocks:", *blocks, ""])
        files = [Download(f"plan{suffix}", partial(plan_as, plan, suffix)) for suffix in SUFFIXES]
        files.append(Download("certificate.txt", certificate.encode))
        caption = report.message
        if report and len(partition := ",".join(blocks)) > 100:
            caption = caption.replace(f"{{{partition}}}", f"a partition into {len(blocks)} blocks")
        notes = [caption, *stage_table(plan)]
        if isinstance(source, PacketSource | LinearSource):
            files.append(Download("code.txt", partial(_code_file, plan)))
            notes.append(listed_code(plan))
        return Outcome(plan, figure, notes, files)

    return Explorer(draw, source, pane=FILE_PANE)


def _ask_groups(source: Source, controls: Controls) -> list[frozenset[User]]:
    """Up to two groups that `plan_for_groups` accepts, whichever buttons are down."""
    first = controls.subset("first group", source.users, source.users[1:3])
    second = controls.subset("second group", source.users, ())
    if first & second:
        second |= first
    return [group for group in dict.fromkeys([first, second]) if 1 < len(group) < len(source.users)]


def explore_groups(source: Source | None = None) -> Explorer:
    """Explore the price of serving groups of your own choice first.

    Press users to make up to two groups, which `plan_for_groups` serves before everyone. A second
    group that meets the first is widened to contain it. This is beyond the paper, whose groups
    cost nothing.

    Parameters
    ----------
    source : Source, optional
        The source to start on. By default it is the paper's. The reader can choose, edit, type or
        upload another.

    Returns
    -------
    Explorer
        The widget, which a notebook shows as the last value of a cell. Its `result` is
        the `Plan`.

    Raises
    ------
    TypeError
        If `source` is not a source.

    Examples
    --------
    >>> from solver import view
    >>> view.explore_groups().result.sum_rate
    9
    """
    panels = Panels((4, 1), left=0.9, bottom=0.45, top=0.1, gap=0.22)

    def draw(source: Source, controls: Controls) -> Outcome:
        groups, model = _ask_groups(source, controls), controls.model(source)
        plan = solver.plan_for_groups(source, groups, model)
        least, price = solver.min_sum_rate(source, model), solver.verify(plan).excess or 0
        figure = panels.blank(source, WIDTH, tree_height(source))
        tree, bars = figure.axes
        _tree.plot_tree(plan, tree)
        _beyond.plot_price(plan.sum_rate, least, bars)
        served = " and then ".join(
            [*map(set_name, groups), "everyone" if groups else "all at once"]
        )
        verdict = (
            f"{short(price)} more than the minimum, {short(least)}" if price else "the minimum"
        )
        caption = f"Serving {served} takes {short(plan.sum_rate)}, which is {verdict}."
        sent = {f"sends in stage {k}": each.increments for k, each in enumerate(plan.stages, 1)}
        return Outcome(plan, figure, [caption, *amounts(sent)])

    return Explorer(draw, source)


def _plan_to_draw(source: Source, model: Model, answers: Iterable[object]) -> Plan:
    """The last plan among `answers` that is a tree of this source, or else the multi-stage one."""
    for plan in reversed([answer for answer in answers if isinstance(answer, Plan)]):
        with suppress(ValueError):
            if plan.source == source and tree_nodes(plan):
                return plan
    return solver.multi_stage(source, model)


def explore(
    describe: Callable[[Source, Model], Iterable[str | Plan | Callable[[Axes], object]]],
    presets: Mapping[str, Source] | None = None,
    model: Model | None = "asymptotic",
) -> Explorer:
    """Make a widget for a question of your own.

    The reader chooses a source and a model, and sees your answer under a picture.

    Parameters
    ----------
    describe : callable
        ``describe(source, model)`` returns or yields sentences, plans, and functions that draw on
        the Matplotlib axes given to them. The first sentence is the caption, and each function
        gets a panel. Without any, the picture is who holds what, beside the tree of the last plan
        or else of `multi_stage`. A `ValueError` or `TypeError` is shown as a sentence.
    presets : mapping of str to Source, optional
        Sources to put first in the widget's list, by name.
    model : {"asymptotic", "non-asymptotic", None}, default "asymptotic"
        The model to start in. With None, the model is asymptotic and the reader has no choice.

    Returns
    -------
    Explorer
        The widget. Its `result` is the list of what `describe` gave.

    Examples
    --------
    >>> from solver import min_sum_rate, view
    >>> view.explore(lambda source, model: [f"It takes {min_sum_rate(source, model)}."])
    It takes 13/2.
    """

    def draw(source: Source, controls: Controls) -> Outcome:
        chosen = controls.model(source, model) if model else "asymptotic"
        answers = list(describe(source, chosen))
        notes: list[Note] = []
        for answer in answers:
            if not callable(answer):
                notes += stage_table(answer) if isinstance(answer, Plan) else [str(answer)]
        painters, widths = [answer for answer in answers if callable(answer)], None
        if not painters:
            tree = partial(_tree.plot_tree, _plan_to_draw(source, chosen, answers))
            painters, widths = [partial(_bars.plot_holdings, source), tree], (2, 3)
        figure = fitted(WIDTH, tree_height(source) - 0.3 * is_boxed(source))
        [panels] = figure.subplots(1, len(painters), width_ratios=widths, squeeze=False)
        for paint, ax in zip(painters, panels, strict=True):
            paint(ax)
        return Outcome(answers, figure, notes)

    return Explorer(draw, None, presets)
