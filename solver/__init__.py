"""An exact solver for "Part II: A Practical Approach for Successive Omniscience".

>>> import solver
>>> plan = solver.multi_stage(solver.paper_source())
>>> plan.sum_rate, bool(solver.verify(plan))
(Fraction(13, 2), True)
"""

from solver._complimentary import complimentary_subsets, is_complimentary, lower_bound
from solver._multi_stage import multi_stage
from solver._omniscience import (
    fundamental_partition,
    min_sum_rate,
    optimal_rates,
    shared_information,
)
from solver._par import par, par_steps
from solver._plan import Plan
from solver._psp import dilworth_truncation, psp
from solver._recursive import recursive_two_stage
from solver._two_stage import find_complimentary_subset, two_stage
from solver._verify import verify
from solver.coding import simulate
from solver.entropy import (
    DiscreteSource,
    LinearSource,
    OracleSource,
    PacketSource,
    Source,
    paper_source,
)
from solver.files import read_plan, read_source

__all__ = [
    "DiscreteSource",
    "LinearSource",
    "OracleSource",
    "PacketSource",
    "Plan",
    "Source",
    "complimentary_subsets",
    "dilworth_truncation",
    "find_complimentary_subset",
    "fundamental_partition",
    "is_complimentary",
    "lower_bound",
    "min_sum_rate",
    "multi_stage",
    "optimal_rates",
    "paper_source",
    "par",
    "par_steps",
    "psp",
    "read_plan",
    "read_source",
    "recursive_two_stage",
    "shared_information",
    "simulate",
    "two_stage",
    "verify",
]
