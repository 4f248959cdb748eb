"""Reading a matrix of distances in any format. Whether it is a metric is for the space to check."""

from weakhull.basics import Floats
from weakhull.files._archives import opened_data
from weakhull.files._formats import Format, format_of
from weakhull.files._options import Notify, PathOrDash, ReadOptions

FORMATS = (
    Format("a NumPy array", b"\x93NUMPY", "matrices._npy:read_npy"),
    Format(
        "PHYLIP",
        r"[1-9]\d{0,8}[ \t]*\n\s*(?:[^\s\d]|\d\S*[^\d\s.,;]|\d+[ \t]*\n|\d+[ \t])",
        "matrices._triangles:read_phylip",
        (),
        True,
    ),
    Format("a table", "", "matrices._text:read_text"),
)


def read_matrix(source: PathOrDash, options: ReadOptions, notify: Notify) -> tuple[Floats, list[str] | None]:
    """The distances, and the points' names if the file has any."""
    with opened_data(source, options, notify) as (stream, options):
        options.need_no_where(stream.name)
        distances, names = format_of(stream, FORMATS, options).read(stream, options, notify)
    return distances, names
