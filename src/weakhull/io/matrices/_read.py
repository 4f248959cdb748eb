"""Reading a matrix of distances in any format. Whether it is a metric is for the space to check."""

from weakhull.basics import Floats
from weakhull.files._formats import Format, format_of
from weakhull.files._options import Notify, PathOrDash, ReadOptions
from weakhull.files._source import opened

FORMATS = (
    Format("a NumPy array", b"\x93NUMPY", "matrices._npy:read_npy"),
    Format("a table", "", "matrices._square:read_square"),
)


def read_matrix(source: PathOrDash, options: ReadOptions, notify: Notify) -> tuple[Floats, list[str] | None]:
    """The distances, and the points' names if the file has any."""
    with opened(source) as stream:
        distances, names = format_of(stream, FORMATS).read(stream, options, notify)
    return distances, names
