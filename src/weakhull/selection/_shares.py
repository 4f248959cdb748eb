"""Exact bounds on a share of new examples, for independent draws from any distribution."""

import math


def lower_bound(passed: float, size: float, doubt: float) -> float:
    """One-sided, from so many passes among so many examples (Clopper and Pearson 1934)."""
    from scipy.special import betaincinv

    return float(betaincinv(passed, max(size - passed, 0) + 1, doubt)) if passed > 0 else 0.0


def upper_bound(passed: float, size: float, doubt: float) -> float:
    return 1 - lower_bound(size - passed, size, doubt)


def exact_interval(passed: int, size: int, doubt: float) -> tuple[float, float]:
    return lower_bound(passed, size, doubt / 2), upper_bound(passed, size, doubt / 2)


def compression_bound(kept: int, size: int, doubt: float) -> float:
    """On the error of a stable learner, if `kept` of its examples give the same answer (Campi and Garatti 2023).

    Their equation has a sum of `size - kept` terms, which is the tail of a binomial distribution. So the bound is
    the ε at which doubt · P(more than `kept`) = size · ε · P(just `kept`). The left side is the less below it.
    """
    from scipy.special import betainc

    if kept >= size:
        return 1.0
    log_ways = math.lgamma(size + 1) - math.lgamma(kept + 1) - math.lgamma(size - kept + 1)
    low, high = kept / size, 1.0
    while low < (share := (low + high) / 2) < high:
        just = math.exp(log_ways + kept * math.log(share) + (size - kept) * math.log1p(-share))
        if doubt * betainc(kept + 1, size - kept, share) < size * share * just:
            low = share
        else:
            high = share
    return high
