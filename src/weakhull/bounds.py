"""What the theory guarantees for boxes in the unit cube and for subcubes of {0, 1}^n.

θ limits the number of blocks, that limits the VC dimension, and that gives a sufficient sample:

>>> blocks = max_boxes(dimension=10, theta=7)
>>> blocks, sample_size(vc_boxes(10, blocks), error=0.1, confidence=0.95)
(3, 213480)

Every function returns an upper bound, which may be far from tight.
"""

import math
import numbers
from fractions import Fraction
from typing import Any

from weakhull.basics import InputError, _arguments

__all__ = [
    "max_boxes",
    "max_subcubes",
    "pac_theta_boxes",
    "pac_theta_subcubes",
    "sample_size",
    "vc_boxes",
    "vc_subcubes",
]


def max_boxes(dimension: int, theta: float) -> int:
    """A bound on the number of blocks of a θ-convex set in [0, 1]^dimension, under the Manhattan distance.

    One point from each block makes a set whose points are more than θ apart. This is the least of three
    bounds on such a set, in exact arithmetic: by cells, by volume, and Plotkin's.

    Parameters
    ----------
    dimension : int
        The dimension d of the cube.
    theta : float
        More than 0.

    Returns
    -------
    int
        No such set has more blocks.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> max_boxes(1, 0.25), max_boxes(2, 0.5), max_boxes(10, 10)
    (4, 16, 1)
    """
    dimension, theta = _arguments.whole(dimension, "dimension"), _arguments.length(theta, "theta")
    if theta == 0:
        raise InputError(
            "theta is 0, at which any number of points are blocks of their own.", advice="Give more than 0."
        )
    if theta >= dimension:
        return 1
    apart = Fraction(theta)
    # A cell of side at most θ/d holds at most one of the points.
    by_cells: int = math.ceil(dimension / apart) ** dimension
    # Balls a little wider than θ/2 are disjoint, and one at a corner has the least volume inside the cube.
    by_volume = math.ceil(1 / _corner_volume(dimension, apart / 2)) - 1
    if 2 * apart <= dimension:
        return min(by_cells, by_volume)
    # The k(k − 1)/2 distances between k points add up to at most dk²/4.
    return min(by_cells, by_volume, math.ceil(2 * apart / (2 * apart - dimension)) - 1)


def _corner_volume(dimension: int, radius: Fraction) -> Fraction:
    """The Irwin–Hall distribution function. Its terms cancel, so floats would lose every digit."""
    top, bottom = radius.as_integer_ratio()
    total = sum(
        (-1) ** faces * math.comb(dimension, faces) * (top - faces * bottom) ** dimension
        for faces in range(math.floor(radius) + 1)
    )
    return Fraction(total, bottom**dimension * math.factorial(dimension))


def max_subcubes(n_variables: int, theta: float) -> int:
    """A bound on the number of blocks of a θ-convex set in {0, 1}^n, which are the terms of its DNF.

    One point from each block makes a binary code. This is the lesser of Hamming's and Plotkin's bounds on it.

    Parameters
    ----------
    n_variables : int
        The number n of variables.
    theta : float
        At least 2.

    Returns
    -------
    int
        No such set has more blocks.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> max_subcubes(7, 2), max_subcubes(20, 10)
    (16, 8)
    """
    length, theta = _arguments.whole(n_variables, "n_variables"), _arguments.length(theta, "theta")
    if theta < 2:
        raise InputError(
            f"theta is {theta:g}, but below 2 the blocks need not be subcubes.", advice="Give at least 2."
        )
    if theta >= length:
        return 1
    apart = math.floor(theta) + 1
    if apart % 2:  # a parity bit makes the distance even and keeps every word
        length, apart = length + 1, apart + 1
    hamming = (1 << length - 1) // sum(math.comb(length - 1, flips) for flips in range(apart // 2))
    plotkin = 2 * (apart // (2 * apart - length)) if 2 * apart > length else 4 * apart << length - 2 * apart
    return min(hamming, plotkin)


def vc_boxes(dimension: int, n_blocks: int) -> int:
    """A bound on the VC dimension of the unions of at most k boxes: 4dk·log₂(3k), and exactly 2d for one.

    Parameters
    ----------
    dimension : int
        The dimension d of the cube.
    n_blocks : int
        The most boxes, k.

    Returns
    -------
    int
        The bound.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> vc_boxes(2, 1), vc_boxes(2, 3)
    (4, 76)
    """
    dimension, n_blocks = _arguments.whole(dimension, "dimension"), _arguments.whole(n_blocks, "n_blocks")
    return 2 * dimension if n_blocks == 1 else math.floor(4 * dimension * n_blocks * _log2(3 * n_blocks))


def vc_subcubes(n_variables: int, n_blocks: int) -> int:
    """A bound on the VC dimension of the DNFs with at most k terms: there are at most (3^n + 1)^k of them.

    Parameters
    ----------
    n_variables : int
        The number n of variables.
    n_blocks : int
        The most terms, k.

    Returns
    -------
    int
        The bound.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> vc_subcubes(20, 8)
    253
    """
    n_variables = _arguments.whole(n_variables, "n_variables")
    n_blocks = _arguments.whole(n_blocks, "n_blocks")
    return min(1 << n_variables, math.floor(n_blocks * _log2(3**n_variables + 1)))


def pac_theta_boxes(dimension: int, exponent: float = 1.0) -> float:
    """The paper's θ from which on θ-convex unions of boxes in the unit cube are polynomially PAC-learnable.

    It is (2d/e)·(e/d^(c − 1))^(1/d). For a fixed exponent c there are then O(d^c) blocks. That is a statement
    about growing d: for one given d, ask `max_boxes`.

    Parameters
    ----------
    dimension : int
        The dimension d of the cube.
    exponent : float, default 1
        The exponent c.

    Returns
    -------
    float
        That θ.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> round(pac_theta_boxes(10), 3)
    8.131
    """
    dimension = _arguments.whole(dimension, "dimension")
    if not _is_real(exponent) or not 0 <= exponent < math.inf:
        raise InputError(f"exponent is {exponent!r}.", advice="Give a finite number that is 0 or more.")
    return 2 * dimension / math.e * math.exp((1 - (exponent - 1) * math.log(dimension)) / dimension)


def pac_theta_subcubes(n_variables: int) -> float:
    """The θ above which θ-convex Boolean functions are polynomially PAC-learnable: n/2 − 1, itself excluded.

    Parameters
    ----------
    n_variables : int
        The number n of variables.

    Returns
    -------
    float
        That θ.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> pac_theta_subcubes(20)
    9.0
    """
    return _arguments.whole(n_variables, "n_variables") / 2 - 1


def sample_size(vc_dimension: int, error: float, confidence: float) -> int:
    """A number of examples that suffices for any consistent hypothesis from a class of this VC dimension.

    It is max(4/ε·log₂(2/δ), 8v/ε·log₂(13/ε)), by Blumer, Ehrenfeucht, Haussler and Warmuth (1989). The examples
    must be independent, from the distribution under which the error is measured, and labelled without noise.

    Parameters
    ----------
    vc_dimension : int
        v, or any bound on it, such as from `vc_boxes` or `vc_subcubes`.
    error : float
        ε, the share of the distribution that the hypothesis may get wrong.
    confidence : float
        1 − δ, the probability that it does no worse.

    Returns
    -------
    int
        The number of examples.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> sample_size(4, error=0.1, confidence=0.95)
    2248
    """
    vc_dimension = _arguments.whole(vc_dimension, "vc_dimension")
    epsilon, delta = _probability(error, "error"), 1 - _probability(confidence, "confidence")
    return math.ceil(max(4 * _log2(2 / delta), 8 * vc_dimension * _log2(13 / epsilon)) / epsilon)


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _probability(value: Any, name: str) -> Fraction:
    if not _is_real(value) or not 0 < float(value) < 1:
        raise InputError(
            f"{name} is {value!r}.", advice="Give a probability above 0 and below 1: 0.05 is 5%."
        )
    return Fraction(float(value))


def _log2(value: int | Fraction) -> Fraction:
    """Rounded up, so that bounds stay bounds, and a fraction, since block counts outgrow floats."""
    return Fraction(math.log2(value.numerator) - math.log2(value.denominator)) * (1 + Fraction(1, 2**40))
