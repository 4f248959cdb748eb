"""The short cut of the search in cells, against Python's own."""

import numpy as np
import pyarrow as pa
import pytest

from weakhull.io.columns import _arrow as arrow


@pytest.mark.parametrize("seed", range(20))
def test_containing_equals_the_definition(seed):
    random = np.random.default_rng(seed)
    cells = ["".join(random.choice(list("1.<−"), random.integers(3))) for _ in range(8)]
    start, cut, stop = np.sort(random.integers(9, size=3)).tolist()
    plain = arrow.texts(cells)
    forms = (
        plain[start:stop],
        pa.chunked_array([plain[start:cut], plain[cut:stop]]),
        plain.cast(pa.large_string())[start:stop],
    )
    for form in forms:
        for part in ("<", "−", "1.", ",", ""):
            assert arrow.containing(form, part).tolist() == [part in cell for cell in cells[start:stop]]
