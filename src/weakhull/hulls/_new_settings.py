"""New settings within ranges, as the candidates of `ask`."""

import math
import numbers
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, InputError, flag_hint, number, some, warn
from weakhull.basics._errors import BeyondOneMap
from weakhull.basics._wording import significant
from weakhull.geometry._flats import flat_of
from weakhull.protocols._space import Space
from weakhull.spaces._euclidean import rounded_shares
from weakhull.spaces._own import as_space
from weakhull.spaces.inputs._coordinates import finite_floats, read_coordinates

_FEWEST = 1 << 13
# A setting without a step is rounded to about a thousandth of its range, or on a log scale of itself.
_DIGITS = 3
_DECADES = 3  # from which a range may have been meant on a log scale
_MIXED = 16  # times the mixtures that are wanted, since many break a range


class SettingRange(NamedTuple):
    low: float
    high: float
    step: float = 0.0
    is_log: bool = False

    @property
    def digits(self) -> int:
        if self.step:
            return max(-int(_exact(one).as_tuple().exponent) for one in (self.low, self.step))
        return _DIGITS - math.floor(math.log10(self.high - self.low or 1))

    def at(self, shares: Floats) -> Floats:
        """So far along it, and on its steps."""
        low, high, step, is_log = self
        if is_log:
            values = [significant(value, _DIGITS) for value in (low * (high / low) ** shares).tolist()]
            return np.asarray(np.clip(values, low, high))
        if step:
            # Floats such as 0.3 − 0.2 fall a hair short of the step that they are.
            steps = math.floor((_exact(high) - _exact(low)) / _exact(step) + Decimal("1e-9"))
            return self.rounded(low + step * np.floor(shares * (steps + 1)))
        return self.rounded(low + shares * (high - low))

    def rounded(self, values: Floats) -> Floats:
        digits = self.digits
        return np.asarray(
            np.clip([round(value, digits) for value in values.tolist()], self.low, self.high) + 0.0
        )


def _exact(value: float) -> Decimal:
    return Decimal(repr(value))


class Mixture(NamedTuple):
    parts: list[int]  # among the ranges
    total: float


class SettingRanges(NamedTuple):
    names: list[Any] | None
    each: list[SettingRange]
    mixture: Mixture | None = None

    @classmethod
    def read(cls, ranges: Any, mixture: Any = None) -> "SettingRanges":
        names = list(ranges) if hasattr(ranges, "items") else None
        listed = [ranges[name] for name in names] if names else ranges
        if isinstance(listed, str) or not hasattr(listed, "__len__") or not len(listed):
            raise InputError(
                f"ranges is {ranges!r}.", advice="Give one for each column, as in {'minutes': (10, 60)}."
            )
        known = names or list(range(len(listed)))
        each = [_checked(one, name) for name, one in zip(known, listed, strict=True)]
        return cls(names, each, None if mixture is None else _read_mixture(mixture, known))

    def given_as(self, rows: Floats) -> Any:
        return dict(zip(self.names, rows.T, strict=True)) if self.names else rows

    def rows_of(self, points: Any, role: str) -> Floats:
        columns = tuple(map(str, self.names)) if self.names else None
        return finite_floats(
            read_coordinates([] if points is None else points, role, len(self.each), columns)
        )

    def like(self, *earlier: Any) -> "SettingRanges":
        """With the mixture of some earlier points, if shares of theirs have a constant sum."""
        if self.mixture:
            return self
        try:
            rows = np.vstack([self.rows_of(points, "points") for points in earlier])
        except InputError:  # the space words that better
            return self
        if (mixture := _mixture_of(rows)) is None:
            return self
        warn(f"All runs have {self._sum_text(mixture)}, and so do the new ones.")
        return self._replace(mixture=mixture)

    def _sum_text(self, mixture: Mixture) -> str:
        names = (str(self.names[part]) if self.names else f"x{part}" for part in mixture.parts)
        return f"{' + '.join(names)} = {number(mixture.total)}"

    def sample(self, count: int, seed: int) -> Floats:
        """From a Sobol sequence: enough to choose so many among."""
        from scipy.stats import qmc

        power = math.ceil(math.log2(max(_FEWEST, 16 * count)))
        shares = qmc.Sobol(len(self.each), seed=seed).random_base2(power)
        settings = np.column_stack([one.at(own) for own, one in zip(shares.T, self.each, strict=True)])
        if self.mixture:
            mixtures = self._mixtures(self.mixture, len(settings), np.random.default_rng(seed))
            settings = settings[: len(mixtures)]
            settings[:, self.mixture.parts] = mixtures
        return settings

    def _mixtures(self, mixture: Mixture, count: int, random: np.random.Generator) -> Floats:
        """Each part in turn takes a random share of what the later ones can leave it. The widest takes the rest."""
        ranges = [self.each[part] for part in mixture.parts]
        lows, highs = np.array([one[:2] for one in ranges]).T
        *order, last = np.argsort(highs - lows, kind="stable").tolist()
        shares = np.zeros((_MIXED * count, len(ranges)))
        densities = np.ones(len(shares))
        for done, part in enumerate(order):
            later = [*order[done + 1 :], last]
            left = mixture.total - shares.sum(axis=1) - lows[later].sum()
            least = np.maximum(left - (highs - lows)[later].sum(), lows[part])
            most = np.minimum(left, highs[part])
            # Where no upper limit binds, this spreads the mixtures evenly.
            rest = np.where(most < left, 1, len(later))
            along = random.beta(1, rest)
            densities *= rest * (1 - along) ** (rest - 1) / (most - least).clip(1e-9 * mixture.total)
            drawn = least + (most - least) * along
            one = ranges[part]
            stepped = one.low + np.round((drawn - one.low) / one.step) * one.step if one.step else drawn
            shares[:, part] = stepped.round(one.digits)
        digits = max(-int(_exact(mixture.total).as_tuple().exponent), *(one.digits for one in ranges))
        shares[:, last] = (mixture.total - shares.sum(axis=1)).round(digits) + 0.0
        is_sound = ((shares >= lows) & (shares <= highs)).all(axis=1)
        if step := ranges[last].step:
            steps = (shares[:, last] - lows[last]) / step
            is_sound &= np.abs(steps - steps.round()) < 1e-6
        if not is_sound.any():
            raise InputError(
                f"No settings within the ranges, and on their steps, have {self._sum_text(mixture)}.",
                advice="Widen the ranges, or take finer steps.",
            )
        # Elsewhere, those from crowded places are taken less often.
        turns = random.exponential(size=len(shares)) * densities
        return np.asarray(shares[is_sound][np.argsort(turns[is_sound])[:count]])

    def placed(self, points: Any, role: str, keeps_width: bool = False) -> Any:
        """Points as distances should go: with a log where a range has one, and without a mixture's last part."""
        if not self.mixture and not any(one.is_log for one in self.each):
            return points
        columns = {}
        for place, (values, one) in enumerate(zip(self.rows_of(points, role).T, self.each, strict=True)):
            name = str(self.names[place]) if self.names else f"x{place}"
            if one.is_log:  # a blank run at 0 counts as a decade below the range
                columns[f"log10({name})"] = np.log10(np.where(values > 0, values, one.low / 10))
            elif keeps_width or not self.mixture or place != self.mixture.parts[-1]:
                columns[name] = values
        return columns


class NewSettings(NamedTuple):
    ranges: SettingRanges
    space: Space  # to the scale of the ranges
    rows: Floats

    def placed(self, points: Any, role: str) -> Any:
        return self.ranges.placed(points, role, self.space._traits.width is not None)

    @property
    def points(self) -> Any:
        """The rows, as the space takes them."""
        return self.placed(self.ranges.given_as(self.rows), "ranges")


def settings_within(given: Any, ranges: SettingRanges, count: int, seed: int) -> NewSettings:
    space: Any = as_space(given)
    if space._traits.source != "columns" or space._traits.column_kind == "boolean":
        raise InputError(
            f"{space!r} has no columns of numbers, so it takes no ranges.", advice="Give candidates."
        )
    new = NewSettings(ranges, space, ranges.sample(count, seed))
    ends = new.placed(ranges.given_as(np.array([one[:2] for one in ranges.each]).T), "ranges")
    if space._traits.takes_scale and space.scale is None:
        columns = ends.values() if isinstance(ends, dict) else ends.T
        space = type(space)([high - low or 1 for low, high in columns])
    with warnings.catch_warnings(action="ignore"), suppress(BeyondOneMap):
        space._bind(ends, "ranges")  # so that an error names what the user gave
    return new._replace(space=space)


def _mixture_of(rows: Floats) -> Mixture | None:
    if len(rows) < 3:
        return None
    if flat := flat_of(rows):
        for factors, total in zip(flat.factors, flat.totals.tolist(), strict=True):
            if np.isin(factors, (0, 1)).all() and factors.sum() > 1 and total > 0:
                return Mixture(np.flatnonzero(factors).tolist(), total)
    elif shares := rounded_shares(rows):
        return Mixture(shares.parts, float(shares.total))
    return None


def _read_mixture(given: Any, names: list[Any]) -> Mixture:
    with suppress(TypeError, ValueError):
        parts, total = next(iter(given.items())) if isinstance(given, Mapping) else given
        if len(set(parts)) == len(parts) > 1 and 0 < total < math.inf:
            return Mixture([names.index(part) for part in parts], float(total))
    raise InputError(
        f"The mixture {given!r} cannot be used.",
        advice=f"Give two or more of {some(names, 12)}, and their sum, as in (['oil', 'water'], 100)"
        + flag_hint("mixture", "oil+water=100")
        + ".",
        option="mixture",
    )


def remark_on_ranges(names: Sequence[Any], labelled: Floats, settings: Floats) -> None:
    """Both have the same columns. Ranges far from all labels suggest another unit, or another order."""
    lower, upper = settings.min(axis=0), settings.max(axis=0)
    room = (upper - lower) / 10
    is_far = ((labelled < lower - room) | (labelled > upper + room)).all(axis=0) & (upper > lower)
    if len(labelled) and is_far.any():
        warn(
            f"In column {names[is_far.argmax()]!r}, every labelled point lies outside the range, so the labels "
            "say little about it.",
            advice="Check the unit of the range, and the order of the columns.",
            column=names[is_far.argmax()],
        )


def _checked(limits: Any, name: Any) -> SettingRange:
    values = list(limits) if np.ndim(np.asarray(limits, object)) == 1 else []
    if is_log := len(values) == 3 and isinstance(values[2], str) and values[2] == "log":
        values.pop()
    is_real = all(isinstance(one, numbers.Real) and math.isfinite(one) for one in values)
    if not (is_real and len(values) in (2, 3) and values[0] <= values[1] and min([*values[2:], 1]) > 0):
        raise InputError(
            f"The range of column {name!r} is {limits!r}.",
            advice="Give a least and a greatest value, in that order, and if you wish a step above 0 or the word log.",
            column=name,
        )
    low, high, step = map(float, [*values, 0][:3])
    if _exact(step) > (_exact(high) - _exact(low)) * Decimal("1.000000001") > 0:
        raise InputError(
            f"The range of column {name!r} is {limits!r}, whose step is wider than the range.",
            advice="Give a least value, a greatest and a smaller step. For a list of values, give their "
            "combinations as candidates.",
            column=name,
        )
    if is_log and not low > 0:
        raise InputError(
            f"The range of column {name!r} starts at {low:g}, but a log scale has only numbers above 0.",
            advice="Start it at the least value that matters.",
            column=name,
        )
    if not (is_log or step) and 0 < low * 10**_DECADES <= high:
        warn(
            f"The range of {name!r} spans several powers of ten, and nine in ten settings will be in the highest.",
            advice=f"For a log scale, give ({low:g}, {high:g}, 'log')"
            + flag_hint("ranges", f"{name}={low:g}:{high:g}:log")
            + ".",
            column=name,
        )
    return SettingRange(low, high, step, is_log and low < high)
