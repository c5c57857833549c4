"""Rate vectors."""

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar

from solver import _text
from solver._numbers import Number
from solver.entropy._source import Source, User

Rate = TypeVar("Rate", covariant=True)


class Rates(Mapping[User, Rate], Generic[Rate]):
    """A read-only ``{user: rate}`` that looks each rate up when asked."""

    def __init__(self, users: Mapping[User, int], rate_at: Callable[[int], Rate]) -> None:
        self._users, self._rate_at = users, rate_at

    def __getitem__(self, user: User) -> Rate:
        return self._rate_at(self._users[user])

    def __iter__(self) -> Iterator[User]:
        return iter(self._users)

    def __len__(self) -> int:
        return len(self._users)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{user}: {_plain(rate)}" for user, rate in self.items()) + "}"

    def _repr_latex_(self) -> str | None:
        if len(self) > _text.MOST_IN_FORMULA:
            return None
        terms = (f"r_{{{_text.latex_label(user)}}} = {latex(rate)}" for user, rate in self.items())
        return "$" + r",\quad ".join(terms) + "$"


def _plain(rate: object) -> str:
    return _text.number(rate) if isinstance(rate, float) else str(rate)


def latex(rate: object) -> str:
    return _text.latex_number(rate) if isinstance(rate, Number) else rate._latex()  # type: ignore[attr-defined]


def labelled(source: Source, rates: Mapping[int, Rate]) -> Rates[Rate]:
    """Rates by position as rates by user, in the source's order."""
    return Rates({source.users[at]: at for at in sorted(rates)}, rates.__getitem__)
