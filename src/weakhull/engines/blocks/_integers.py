"""Long whole numbers for kernels, which cannot call Python's. Each is in two's complement, lowest limb first."""

import math
from typing import Any, NamedTuple

from weakhull.engines.jit._decorators import inline, step
from weakhull.engines.jit._lanes import float_bits, lowest_bit

LIMB_BITS = 30  # so that a product of two limbs, and a carry, fit in a machine word
_MASK = (1 << LIMB_BITS) - 1
NO_BIT = 9999  # the exponent of the lowest bit of zero


class Integers(NamedTuple):
    """Numbered slots, each with so many limbs. The caller sees to it that no result overflows."""

    limbs: int
    memory: Any


@inline
def odd_part(value: float) -> tuple[int, int]:
    """An odd number and a power of two whose product is this float."""
    bits = float_bits(value)
    exponent, mantissa = (bits >> 52) & 0x7FF, bits & ((1 << 52) - 1)
    mantissa |= (exponent > 0) << 52
    if mantissa == 0:
        return 0, NO_BIT
    zeros = lowest_bit(mantissa)
    return (-mantissa if bits < 0 else mantissa) >> zeros, exponent + (exponent == 0) - 1075 + zeros


@inline
def assign(numbers: Integers, slot: int, bit: int) -> None:
    """Set a slot to 0 or 1."""
    for limb in range(numbers.limbs):
        numbers.memory[slot * numbers.limbs + limb] = bit if limb == 0 else 0


@inline
def copy(numbers: Integers, target: int, source: int) -> None:
    for limb in range(numbers.limbs):
        numbers.memory[target * numbers.limbs + limb] = numbers.memory[source * numbers.limbs + limb]


@step
def add_float(numbers: Integers, slot: int, value: float, unit: int) -> None:
    """Add a float, counted in units of 2^`unit`, of which it is a whole multiple."""
    odd, exponent = odd_part(value)
    first, shift = divmod(exponent - unit, LIMB_BITS)
    carry, high = (odd & _MASK) << shift, (odd >> LIMB_BITS) << shift
    for place in range(slot * numbers.limbs + first, (slot + 1) * numbers.limbs):
        carry += numbers.memory[place]
        numbers.memory[place] = carry & _MASK
        carry, high = (carry >> LIMB_BITS) + high, 0


@inline
def _add_multiple(numbers: Integers, target: int, source: int, factor: int, shift: int) -> None:
    """Add a source times a factor of one limb, moved up by `shift` limbs."""
    memory, carry = numbers.memory, 0
    for limb in range(numbers.limbs - shift if factor else 0):
        place = target * numbers.limbs + shift + limb
        carry += memory[place] + factor * memory[source * numbers.limbs + limb]
        memory[place] = carry & _MASK
        carry >>= LIMB_BITS


@step
def add_product(numbers: Integers, target: int, first: int, second: int, factor: int) -> None:
    """`factor` is 1 or −1."""
    for limb in range(numbers.limbs):
        _add_multiple(numbers, target, second, factor * numbers.memory[first * numbers.limbs + limb], limb)


@step
def sign(numbers: Integers, slot: int) -> int:
    any_bit = 0
    for limb in range(numbers.limbs):
        any_bit |= numbers.memory[slot * numbers.limbs + limb]
    return -1 if _fill(numbers, slot) else int(any_bit != 0)


@inline
def _fill(numbers: Integers, slot: int) -> int:
    """What each limb above the last would be."""
    return _MASK if numbers.memory[(slot + 1) * numbers.limbs - 1] >> (LIMB_BITS - 1) else 0


@step
def _halve(numbers: Integers, slot: int, times: int) -> None:
    whole, bits = divmod(times, LIMB_BITS)
    memory, fill, stop = numbers.memory, _fill(numbers, slot), (slot + 1) * numbers.limbs
    for place in range(slot * numbers.limbs, stop):
        low = memory[place + whole] if place + whole < stop else fill
        high = memory[place + whole + 1] if place + whole + 1 < stop else fill
        memory[place] = ((high << LIMB_BITS | low) >> bits) & _MASK


@step
def divide(numbers: Integers, target: int, dividend: int, divisor: int, spare: int) -> None:
    """Where nothing is left over, and so from the lowest limb up. The dividend is used up."""
    memory, limbs, zeros = numbers.memory, numbers.limbs, 0
    while memory[divisor * limbs + zeros] == 0:
        zeros += 1
    zeros = zeros * LIMB_BITS + lowest_bit(memory[divisor * limbs + zeros])
    copy(numbers, spare, divisor)
    _halve(numbers, spare, zeros)
    _halve(numbers, dividend, zeros)
    odd = inverse = memory[spare * limbs]
    for _ in range(4):  # Newton's method doubles the right bits, from three
        inverse = inverse * ((2 - odd * inverse) & _MASK) & _MASK
    for limb in range(limbs):
        memory[target * limbs + limb] = memory[dividend * limbs + limb] * inverse & _MASK
        _add_multiple(numbers, dividend, spare, -memory[target * limbs + limb], limb)


@step
def estimate(numbers: Integers, slot: int) -> tuple[float, int]:
    """As `math.frexp`, to the precision of a float."""
    start, top, fill = slot * numbers.limbs, numbers.limbs, _fill(numbers, slot)
    while top > 0 and numbers.memory[start + top - 1] == fill:
        top -= 1
    value = -1.0 if fill else 0.0
    while top > 0 and abs(value) < 2.0**70:
        top -= 1
        value = value * 2.0**LIMB_BITS + numbers.memory[start + top]
    mantissa, exponent = math.frexp(value)
    return mantissa, exponent + top * LIMB_BITS if mantissa else -10 * NO_BIT
