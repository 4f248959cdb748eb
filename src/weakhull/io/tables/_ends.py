"""Two columns that name things of one kind, such as the ends of edges."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from weakhull.basics import InputError
from weakhull.files._spelling import tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._table import Table


def numbered_ends(table: Table, ends: tuple[str, str]) -> tuple[list[str], NDArray[np.int64]]:
    """Vertex names, and edges as positions among them. A name that is a number is still only a name."""
    cells = pa.chunked_array([chunk for column in ends for chunk in arrow.chunks(table.text(column))])
    codes, spellings = arrow.distinct(cells)
    names: list[str] = spellings.to_pylist()
    if not arrow.matching(spellings, "[!-~]+").all():
        position: dict[str, int] = {}
        codes = np.array([position.setdefault(tidy(name), len(position)) for name in names])[codes]
        names = list(position)
        if "" in position:
            row = int((np.flatnonzero(codes == position[""]) % table.n_rows).min())
            raise InputError(
                f"{table.name}, {table.where(row)}: an edge has an empty end.",
                advice="Name both, or delete it.",
                row=row,
            )
    return names, np.ascontiguousarray(codes.reshape(2, -1).T)
