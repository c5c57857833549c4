"""Against dit, which computes only the shared information. Ours builds the source and a plan."""

import math
from collections import Counter

import solver
from tests.benchmarks import workloads
from tests.benchmarks.measure import fastest


def bitset_entropy(holdings):
    bits = {user: sum(1 << packet for packet in held) for user, held in holdings.items()}

    def entropy(users):
        union = 0
        for user in users:
            union |= bits[user]
        return union.bit_count()

    return entropy


def race(case, theirs, shared, build, target):
    ours, plan = fastest(lambda: solver.multi_stage(build()), 15)
    total = plan.source.entropy(plan.source.users)
    assert math.isclose(total - plan.sum_rate, shared, abs_tol=1e-6), f"{case}: dit disagrees"
    measured = f"{theirs:.2f} s / {ours * 1000:.1f} ms = {theirs / ours:.0f}×"
    return case, measured, f"{target}×", theirs / ours >= target


def packet_rows(workload):
    from dit.multivariate.mmi_psp import caekl_mutual_information_psp_with_partition as dit_psp

    holdings, name = workload(50), f"{workload.__name__}(50)"
    entropy = bitset_entropy(holdings)
    theirs, (shared, partition) = fastest(lambda: dit_psp(entropy, 50), 3)
    missing = sum(entropy(holdings) - entropy(block) for block in partition) / (len(partition) - 1)
    assert math.isclose(missing, solver.min_sum_rate(solver.PacketSource(holdings)))
    yield race(f"{name}, packets", theirs, shared, lambda: solver.PacketSource(holdings), 300)
    yield race(
        f"{name}, oracle", theirs, shared, lambda: solver.OracleSource(holdings, entropy), 10
    )


def rows():
    import dit

    yield from packet_rows(workloads.uniform)
    yield from packet_rows(workloads.clustered)
    table = workloads.samples(16)
    counts = Counter(map(tuple, table.tolist()))
    distribution = dit.Distribution(list(counts), [n / len(table) for n in counts.values()])
    theirs, shared = fastest(lambda: dit.multivariate.caekl_mutual_information(distribution))
    yield race(
        "samples(16)", theirs, shared, lambda: solver.DiscreteSource.from_samples(table), 100
    )
