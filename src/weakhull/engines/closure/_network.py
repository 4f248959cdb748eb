"""From a list of edges to the arrays that searches read."""

import numpy as np

from weakhull.basics import Ints
from weakhull.engines.closure._links import Links
from weakhull.engines.closure._search import BATCH, Hops, Network, Roads


def simplify(count: int, edges: Links) -> Links:
    """Sorted edges with no loop, each from its lesser end, and the shortest of parallel ones."""
    tails, heads, lengths = edges.take(edges.tails != edges.heads)
    codes = np.minimum(tails, heads) * count + np.maximum(tails, heads)
    order = np.argsort(codes)
    firsts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    tails, heads = np.divmod(codes[order[firsts]], max(count, 1))
    return Links(tails, heads, np.minimum.reduceat(lengths[order], firsts))


def build_network(count: int, edges: Links, weighted: bool) -> tuple[Network, Ints]:
    """The network of simplified edges, and each vertex's number in it. Neighbours get nearby numbers."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    ends = np.concatenate([[edges.tails, edges.heads], [edges.heads, edges.tails]], axis=1).astype(np.int32)
    lengths, number = np.tile(edges.levels, 2), np.arange(count)
    if count:
        order = reverse_cuthill_mckee(
            csr_array((lengths, tuple(ends)), shape=(count, count)), symmetric_mode=True
        )
        number[order] = np.arange(count)
    matrix = csr_array((lengths, tuple(number[ends])), shape=(count, count))
    starts, heads = matrix.indptr.astype(np.uint32), np.pad(matrix.indices.astype(np.uint32), (0, BATCH))
    if weighted:
        shortest = float(lengths.min(initial=np.inf))
        return Roads(starts, heads, shortest, np.pad(matrix.data, (0, BATCH))), number
    return Hops(starts, heads, 1.0), number
