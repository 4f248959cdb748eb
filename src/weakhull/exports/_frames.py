"""Ranges as a table for GeoPandas."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from weakhull.basics import require
from weakhull.exports._shapes import geometries
from weakhull.protocols._abilities import street_map_of
from weakhull.protocols._model import Model


def as_geodataframe(model: Model, n_blocks: Sequence[int]) -> Any:
    """Each row of the model's table has so many of its blocks, in turn."""
    geopandas = require("geopandas", "geopandas", "A GeoDataFrame")
    import shapely

    if (streets := street_map_of(model.space)) and (ways := model.ways()) is not None:
        blocks = [
            shapely.MultiLineString([streets.courses.block(way) for way in ways.block(block)])
            for block in range(ways.size)
        ]
    else:
        blocks = list(map(shapely.geometry.shape, geometries(model, covering=False)))
    shapes = [shapely.union_all(blocks[start:stop]) for start, stop in pairwise([0, *accumulate(n_blocks)])]
    return geopandas.GeoDataFrame(model.table(), geometry=shapes, crs=model.features.crs or None)
