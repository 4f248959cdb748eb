"""The columns that a space or a list of rules has settled on."""

from dataclasses import dataclass, field

from weakhull.basics import Floats
from weakhull.geometry._flats import Flat
from weakhull.protocols._forms import Form, Forms, coordinate_system


@dataclass(frozen=True)
class Features:
    kinds: dict[str, str]  # of each column, by its name or else as x0, x1, ...
    names: tuple[str, ...] | None = None  # that the columns came with
    forms: Forms = field(default_factory=dict)  # of those that are dates, amounts or places
    known_crs: str | None = None  # if that does not depend on the columns
    units: tuple[float, ...] | None = None  # the length in each that counts as 1, unless all are 1
    flat: Flat | None = None  # in which the examples lie

    @property
    def crs(self) -> str | None:
        """The coordinate system into which places must be converted."""
        return self.known_crs or coordinate_system(self.kinds, self.forms)

    def place_texts(self, point: Floats) -> list[str]:
        """Each coordinate of a point, in brief."""
        pairs = zip(self.kinds, point.tolist(), strict=True)
        return [_brief(value, self.forms.get(name)) for name, value in pairs]


def _brief(value: float, form: Form | None) -> str:
    if form and form.kind == "clock":
        return form.text(round(value * 60) / 60)
    if form and form.kind == "date":
        return form.text(round(value))
    if 1e6 <= abs(value) < 1e9:  # such as metres on a map
        return f"{value:.0f}"
    return f"{value:.6g}"


def default_names(width: int) -> tuple[str, ...]:
    return tuple(f"x{column}" for column in range(width))
