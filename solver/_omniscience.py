"""Section II: omniscience in one step."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from solver._merge_tree import last_merge
from solver._numbers import Number, exact
from solver._psp import Partition, partition_of
from solver._rates import labelled
from solver.entropy._source import Source, User, require_mapping
from solver.sfm._interface import Model, is_integral, system_of
from solver.sfm._system import EntropyFunction, System


def in_model(system: EntropyFunction, alpha: Number, model: Model) -> Number:
    """A sum-rate, rounded up if the model's rates are integers."""
    return math.ceil(alpha) if is_integral(model) else system.number(alpha)


def least_sum_rate(system: System, model: Model) -> Number:
    return in_model(system, system.total - last_merge(system)[0], model)


def min_sum_rate(
    source: Source, model: Model = "asymptotic", subset: Iterable[User] | None = None
) -> Number:
    """R_ACO, which is equation (1), or R_NCO, which is its ceiling: of V, or of `subset` alone.

    >>> from solver import paper_source
    >>> min_sum_rate(paper_source()), min_sum_rate(paper_source(), "non-asymptotic")
    (Fraction(13, 2), 7)
    >>> min_sum_rate(paper_source(), subset={1, 4, 5})
    5
    """
    system = system_of(source, model)
    if subset is not None:
        members = source._positions(subset)
        if len(members) < 2:
            return system.number(0)
        system = system.restrict(members)
    return least_sum_rate(system, model)


def shared_information(source: Source) -> Number:
    """I(V) = H(V) − R_ACO(V), as in the footnote to Theorem III.1.

    >>> from solver import paper_source
    >>> shared_information(paper_source())
    Fraction(7, 2)
    """
    return last_merge(system_of(source))[0]


def fundamental_partition(source: Source) -> Partition:
    """The finest partition that attains the maximum in equation (1).

    >>> from solver import paper_source
    >>> sorted(map(sorted, fundamental_partition(paper_source())))
    [[1, 4, 5], [2], [3]]
    """
    return partition_of(source, last_merge(system_of(source))[1])


def optimal_rates(
    source: Source,
    model: Model = "asymptotic",
    order: Iterable[User] | None = None,
    costs: Mapping[Any, Any] | None = None,
) -> Mapping[User, Number]:
    """Algorithm 1's rate vector at the minimum sum-rate. Users early in `order` send the most.

    Given ``costs={user: cost per unit sent}``, it is the cheapest of the vectors with the minimum
    sum-rate, and `order` only breaks ties.

    >>> from solver import paper_source
    >>> optimal_rates(paper_source(), "non-asymptotic", order=(4, 5, 2, 3, 1))
    {1: 0, 2: 1, 3: 1, 4: 5, 5: 0}
    """
    system = system_of(source, model)
    ordering = source._ordering(order)
    if costs is not None:
        require_mapping(costs, "costs", "{user: cost}")
        cost = {source._position(u): exact(c, f"the cost of user {u!r}") for u, c in costs.items()}
        for at, user in enumerate(source.users):
            if at not in cost:
                raise ValueError(f"costs has no entry for user {user!r}")
        # The optimal rates form a base polyhedron, on which the greedy order is cheapest.
        ordering.sort(key=cost.__getitem__)
    lam = system.total - least_sum_rate(system, model)
    rates = system.restrict(ordering).saturate(lam).rates
    return labelled(source, dict(zip(ordering, rates, strict=True)))
