"""Decoding. The broadcasts are public, so every receiver shares the work of solving them.

That gives each chunk as a form in the chunks that remain free and in the transmissions' residuals
(coefficients · chunks − data), which are truly zero. A receiver rewrites its own observations in
those terms and eliminates. Pivots among the free chunks solve for them. A pivot at a transmission
marks the one from which this receiver learnt nothing.
"""

from typing import NamedTuple

import numpy as np

from solver.coding._fields import Array, Field
from solver.coding._layout import Layout


class Reception(NamedTuple):
    ranks: tuple[int, ...]
    symbols: Array
    solved: Array
    """For each chunk, whether its row of `symbols` is decoded."""


class Broadcasts:
    def __init__(self, layout: Layout, coefficients: Array, data: Array) -> None:
        self._layout, self._count = layout, len(coefficients)
        field, chunks = layout.field, layout.chunks
        rows = np.hstack([coefficients, field.negative(data)])
        solved_by = _exchange(field, rows, chunks)
        forms = np.eye(chunks, rows.shape[1], dtype=field.dtype)
        forms[list(solved_by)] = rows[list(solved_by.values())]
        free = [chunk for chunk in range(chunks) if chunk not in solved_by]
        self._free, self._latest_first = len(free), list(solved_by.values())[::-1]
        self._forms = forms.take([*free, *reversed(solved_by), *range(chunks, rows.shape[1])], 1)

    def receive(self, user: int, own_data: Array) -> Reception:
        """What `user` makes of the broadcasts, given only its own data."""
        field, chunks, free = self._layout.field, self._layout.chunks, self._free
        equations = self._layout.observed(user, self._forms)
        equations[:, chunks:] = field.difference(equations[:, chunks:], own_data)
        pivots = field.reduce(equations)

        informative = np.zeros(self._count + 1, np.int64)
        for column, transmission in enumerate(self._latest_first, free):
            informative[transmission + 1] = column not in pivots
        ranks = len(equations) + informative.cumsum()

        without_residuals = np.r_[:free, chunks : equations.shape[1]]
        values, equations = (m.take(without_residuals, 1) for m in (self._forms, equations))
        for column, row in pivots.items():
            if column < free:
                field.add_outer(values, field.negative(values[:, column]), equations[row], column)
        solved = np.count_nonzero(values[:, :free], axis=1) == 0
        return Reception(tuple(ranks.tolist()), values[:, free:], solved)


def _exchange(field: Field, rows: Array, chunks: int) -> dict[int, int]:
    """Solve each row for one chunk, whose column passes to that row's residual: {chunk: row}."""
    solved_by, free = {}, np.ones(chunks, np.bool_)
    for at, row in enumerate(rows):
        candidates = np.flatnonzero(free & (row[:chunks] != 0))
        if not len(candidates):
            continue
        chunk = int(candidates[0])
        inverse = field.inverse(int(row[chunk]))
        solution = field.negative(field.scaled(row, inverse))
        solution[chunk] = inverse
        factors = rows[:, chunk].copy()
        rows[:, chunk] = 0
        field.add_outer(rows, factors, solution)
        rows[at], solved_by[chunk], free[chunk] = solution, at, False
    return solved_by
