"""Inner loops written once, and run either interpreted or compiled by Numba.

Loading a compiled loop takes a while and compiling it much longer, and nobody knows beforehand how
much work will come. So a loop is interpreted until that has cost as much as the next step would.
Whatever comes, this takes about twice as long as the better choice at worst.
"""

import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache, partial
from types import ModuleType
from typing import Any, Generic, ParamSpec, TypeVar, cast

from solver._support import _words

P = ParamSpec("P")
R = TypeVar("R")

SMALL = 300
"""Input below this size never starts Numba, so that a widget never waits for it."""

LOAD_SECONDS = 0.5
"""Importing Numba, and reading a loop from its cache."""

COMPILE_SECONDS = 2.5
"""Compiling one loop."""

_ITEM_SECONDS = 1e-6
"""The least that an interpreted loop spends on each item of its input."""

_helpers: list[Callable[..., Any]] = []
_spent: defaultdict[Hashable, float] = defaultdict(float)
"""Seconds in the interpreter, for each loop and kind of arguments."""


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that loops call. It may neither make nor return an array."""
    _helpers.append(function)
    return function


def compile_at_once() -> None:
    """For measurements that leave out the one-off costs."""
    global LOAD_SECONDS, COMPILE_SECONDS
    LOAD_SECONDS = COMPILE_SECONDS = 0


@cache
def _compiler() -> ModuleType | None:
    try:
        import numba
    except (ImportError, OSError) as error:
        slow = "so the solver's loops are interpreted: as exact, but slow on large input"
        warnings.warn(f"Numba cannot be imported ({error}), {slow}", RuntimeWarning, stacklevel=2)
        return None
    from solver._support import _compiler

    return None if numba.config.DISABLE_JIT else _compiler  # type: ignore[attr-defined]


class Loop(Generic[P, R]):
    """A function in Numba's subset of Python. Interpreted, it also takes arrays of big integers."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        self._compiled: dict[Hashable, Callable[..., R]] = {}
        self._uncached: set[Hashable] = set()

    def choose(self, size: int, fits_int64: bool = True) -> Callable[P, R]:
        """The quickest safe version for an input of this size."""
        if not fits_int64:
            return self.interpreted
        return cast(Callable[P, R], lambda *arguments: self.run(size, list(arguments)))

    def compiled(self) -> Callable[P, R]:
        """For work that is known to be long."""
        return self.choose(2**62)

    def run(self, size: int, arguments: list[Any], bits: int = 64) -> R:
        """Call the loop on amounts of at most `bits`, the sign included.

        Beyond 64 they are arrays of Python's integers, which the loop may only add, subtract and
        compare. Once it runs compiled, `arguments` holds them as `_words`, for the next call too.
        """
        width = _words.width(bits)
        kind = width if width > 64 else tuple(getattr(a, "dtype", None) for a in arguments)
        if compiled := self._ready(size, kind, partial(_words.packed, arguments, width)):
            if width > 64:
                arguments[:] = _words.packed(arguments, width)
            return compiled(*arguments)
        if width > 64:  # Another loop may have packed them.
            arguments[:] = _words.unpacked(arguments)
        start = time.process_time()
        result = self.interpreted(*arguments)  # type: ignore[call-arg]
        _spent[self, kind] += time.process_time() - start
        return result

    def _ready(
        self, size: int, kind: Hashable, example: Callable[[], Any]
    ) -> Callable[..., R] | None:
        """The compiled loop, if it is at hand or has become worth fetching."""
        if kind in self._compiled or size < SMALL:
            return self._compiled.get(kind)
        ahead = size * _ITEM_SECONDS
        may_compile = _spent[self, kind] + ahead >= COMPILE_SECONDS
        may_load = kind not in self._uncached and sum(_spent.values()) + ahead >= LOAD_SECONDS
        if (may_compile or may_load) and (compiler := _compiler()):
            if found := compiler.fetch(self.interpreted, _helpers, example(), may_compile):
                self._compiled[kind] = found
            else:
                self._uncached.add(kind)
        return self._compiled.get(kind)
