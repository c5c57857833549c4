"""The axes that a widget draws in. Making and laying them out takes longer than drawing."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.textpath import text_to_path
from matplotlib.ticker import AutoLocator

from solver.entropy._source import Source
from solver.view._layout import is_boxed
from solver.view.plots._fonts import families
from solver.view.plots._style import FONT, literal

WIDTH, TALLEST = 8.4, 4.9
"""In inches, what JupyterLab leaves for a picture under two rows of controls at 1280×720."""


def fitted(width: float, height: float) -> Figure:
    """A new figure whose margins follow its labels. The constrained layout takes twice as long."""
    return Figure((width, height), layout=TightLayoutEngine(pad=0.6))


def _wipe(ax: Axes) -> None:
    """Remove what was drawn. `Axes.clear` would remove the ticks too, which are slow to make."""
    drawn = *ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, *ax.artists
    for artist in *drawn, ax.get_legend():
        if artist:
            artist.remove()
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(AutoLocator())
    ax.containers.clear()  # Of bars that are gone, which a legend would still list.
    ax.relim()


@dataclass
class Panels:
    """A row of axes. Short names and numbers fit fixed margins, so there the axes are reused."""

    widths: Sequence[int]
    left: float
    bottom: float
    top: float
    """The margins are in inches."""
    gap: float = 0.2
    first_in_3d: bool = False
    names_in_margin: bool = True
    _kept: Figure | None = field(default=None, init=False)

    def _fits(self, source: Source) -> bool:
        """Whether this source's names and numbers are sure to fit the fixed margins."""
        total, users = source.entropy(source.users), source.users
        if not isinstance(total, int):
            return False
        if len(users) > 8:  # Legends name no more users than that.
            return not self.names_in_margin and total * len(users) < 10_000
        return total < 100 and all(len(str(user)) == 1 for user in users)

    def _fill(self, figure: Figure) -> Figure:
        grid = figure.add_gridspec(1, len(self.widths), width_ratios=self.widths)
        for at in range(len(self.widths)):
            figure.add_subplot(grid[at], projection="3d" if self.first_in_3d and not at else None)
        return figure

    def blank(self, source: Source, width: float, height: float) -> Figure:
        """Empty axes: the kept ones if the source fits them, and else new ones."""
        if not self._fits(source):
            return self._fill(fitted(width, height))
        return self.reused(width, height)

    def reused(self, width: float, height: float) -> Figure:
        self._kept = figure = self._kept or self._fill(Figure())
        figure.set_layout_engine("none")
        figure.set_size_inches(width, height)
        corners = self.left / width, self.bottom / height, 0.975, 1 - self.top / height
        figure.subplots_adjust(*corners, wspace=self.gap)
        for ax in figure.axes:
            _wipe(ax)
        return figure


def tree_height(source: Source) -> float:
    return 3.3 if is_boxed(source) else min(max(3.2, 0.9 + 0.15 * len(source.users)), TALLEST)


def _widest_name(source: Source) -> float:
    """In inches."""
    names = list(map(literal, source.users))
    font = FontProperties(family=families("".join(names)), size=FONT - 1)
    sizes = [text_to_path.get_text_width_height_descent(n, font, ismath=False) for n in names]
    return float(max(width for width, _, _ in sizes)) / 72


class TreePanels:
    """A tree, and more axes beside it. If the tree grows to the right, they share its rows."""

    def __init__(self, boxed: Panels, widths_in_rows: Sequence[int]) -> None:
        self._boxed, self._widths = boxed, widths_in_rows
        self._users: object = None

    def blank(self, source: Source, height: float | None = None) -> Figure:
        height = height or tree_height(source)
        if is_boxed(source):
            return self._boxed.blank(source, WIDTH, height)
        if self._users != source.users:
            left = 1.05 * _widest_name(source) + 0.15
            self._rows = Panels(self._widths, left, 0.56, self._boxed.top, gap=0.08)
            self._users = source.users
        figure = self._rows.reused(WIDTH, height)
        for ax in figure.axes[1:]:
            ax.set(ylim=(len(source.users) - 0.4, -1), yticks=[])
        return figure
