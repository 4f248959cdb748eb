"""Choosing the terms of a face."""

import math

from weakhull.basics import Bools, Floats
from weakhull.engines.jit._decorators import kernel, step


@step
def _sweep(system: Floats, term: int, sign: float) -> None:
    """Take a term in, with the sign 1, or out."""
    pivot = system[term, term]
    for first in range(len(system)):
        if first != term:
            share = system[first, term] / pivot
            for second in range(len(system)):
                system[first, second] -= share * system[term, second] * (second != term)
    for other in range(len(system)):
        system[term, other] *= sign / pivot
        system[other, term] = system[term, other]
    system[term, term] = -1 / pivot


@kernel
def select_terms(system: Floats, penalties: Floats, signs: Floats, chosen: Bools) -> None:
    """Stepwise selection under a quadratic loss, from the terms `chosen`, of which it keeps at least one.

    `system` is the information, bordered by the right-hand side. In the end the border has the factors of the terms
    chosen. See Goodnight (1979), "A tutorial on the SWEEP operator".
    """
    size, count = len(penalties), 0
    for term in range(size):
        if chosen[term]:
            _sweep(system, term, 1.0)
            count += 1
    for _ in range(8 * size):
        best, most = -1, 1e-9
        for term in range(size):
            factor = system[term, size]
            gain = factor**2 / abs(system[term, term]) / 2 - penalties[term]
            if factor * signs[term] < 0:
                gain = -math.inf
            if chosen[term]:
                gain = -gain if count > 1 else 0.0
            if gain > most:
                best, most = term, gain
        if best < 0:
            return
        sign = -1 if chosen[best] else 1
        _sweep(system, best, float(sign))
        chosen[best] = sign > 0
        count += sign
