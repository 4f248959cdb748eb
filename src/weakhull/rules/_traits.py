"""What exports and the command line read from a list of rules, in place of a space's traits."""

from collections.abc import Mapping

import numpy as np

from weakhull.basics import Array, Bools, ForCommands, InputError, NotPlanar, Option
from weakhull.basics._documents import Document
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.protocols._forms import Forms
from weakhull.protocols._space import traits_of
from weakhull.protocols._traits import SqlWords, Traits
from weakhull.rules._areas import Areas
from weakhull.rules._cores import Cores
from weakhull.rules._rule import Rule
from weakhull.rules._rule_list import RuleList


class RowTraits(Traits):
    """The rows of a mixed table, where a block is a `Rule`. `space` is the table's `Schema`."""

    name = "boxes"
    point_noun = "row", "rows"
    rules = "conditions"

    def columns(self) -> tuple[str, ...]:
        return tuple(self.space.kinds)

    def kinds(self) -> dict[str, str]:
        return dict(self.space.kinds)

    def forms(self) -> Forms:
        return dict(self.space.forms)

    def accepts(self, columns: Mapping[str, Array]) -> Bools:
        return np.ones(len(next(iter(columns.values()))), bool)

    def conditions(self, block: Rule) -> Conjunction:
        conditions = tuple(one for one in block.conditions if isinstance(one, Condition))
        if len(conditions) < len(block.conditions):
            raise InputError(
                "This format cannot hold a sum of columns.", advice="Fit with the space 'boxes' or 'hamming'."
            )
        return conditions

    def sql(self, block: Rule, writer: SqlWords) -> list[str]:
        tests = block.conditions
        return [
            writer.condition(one) if isinstance(one, Condition) else writer.inequality(one) for one in tests
        ]

    def geometry(self, block: Rule) -> Document:
        raise InputError(
            "Rules with open sides are no shapes.",
            advice="Fit with the space 'polygons'" + ForCommands(", or " + Option("lonlat", True)) + ".",
        )


class _PolytopeRowTraits(RowTraits):
    name = "polytopes"

    def geometry(self, block: Rule) -> Document:
        if block.polygon is None:
            raise NotPlanar(
                "These rules are not shapes in the plane.", advice="Fit on two columns of numbers."
            )
        return dict(block.polygon.__geo_interface__)


def traits_of_rules(rules: RuleList) -> Traits:
    if isinstance(rules.geometry, Areas):
        return traits_of(rules.geometry.space)
    if isinstance(rules.geometry, Cores):
        return RowTraits(rules.schema)
    return _PolytopeRowTraits(rules.schema)
