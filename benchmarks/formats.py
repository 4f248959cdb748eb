"""Each field's formats: the time and the peak memory of reading ten times as much."""

import json
import math
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pyogrio.raw
import shapely

from benchmarks.measure import figure

# Each size has a process of its own, which reads a tiny file first so that imports are not counted.
JOB = """
import json, sys, warnings
import weakhull as wh
from benchmarks.measure import megabytes, seconds
warnings.simplefilter("ignore")
read = {"table": wh.read_table, "graph": wh.read_graph, "matrix": lambda path: wh.read_matrix(path, check="none",
rounding=0)}
read, tiny, path = read[sys.argv[1]], *sys.argv[2:]
read(tiny)
memory = megabytes(lambda: read(path))
print(json.dumps([seconds(lambda: read(path), 3), memory]))
"""


def rows(count):
    random = np.random.default_rng(0)
    x, y = random.uniform(5, 15, count).round(6), random.uniform(45, 55, count).round(6)
    return zip(x.tolist(), y.tolist(), random.choice(["oak", "elm"], count).tolist(), strict=True)


def lines(head, line, tail=""):
    return lambda path, count: path.write_text(
        head + "".join(line.format(*row) for row in rows(count)) + tail
    )


def zipped(members):
    def write(path, count):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in members.items():
                archive.writestr(
                    name,
                    text
                    or "".join("{}\t{}\t{}\n".format(*row) for row in [("x", "y", "kind"), *rows(count)]),
                )

    return write


def geometries(count):
    x, y, kind = zip(*rows(count), strict=True)
    return shapely.to_wkb(shapely.points(x, y)), np.array(kind, object)


def by_gdal(path, count):
    points, kind = geometries(count)
    pyogrio.raw.write(str(path), points, [kind], ["kind"], geometry_type="Point", crs="EPSG:4326")


def geoparquet(path, count):
    geo = {
        "primary_column": "geometry",
        "columns": {"geometry": {"encoding": "WKB", "geometry_types": ["Point"]}},
    }
    table = pa.table(geometries(count), ["geometry", "kind"], metadata={"geo": json.dumps(geo)})
    pyarrow.parquet.write_table(table, path)


def dated(path, count):
    times = pd.to_datetime(np.random.default_rng(0).integers(0, 2**31, count), unit="s").strftime(
        "%d/%m/%Y %H:%M:%S"
    )
    path.write_text(
        "seen,cost\n" + "".join(f"{time},${row[0]}\n" for time, row in zip(times, rows(count), strict=True))
    )


def pla(path, count):
    terms = np.random.default_rng(0).integers(2**30, size=count).tolist()
    path.write_text(".i 30\n.o 1\n.type fr\n" + "".join(f"{term:030b} {term % 2}\n" for term in terms))


def ring(head, line):
    def write(path, count):
        edges = (line.format(u=u + 1, v=(u + 1) % count + 1, t=(u - 1) % count + 1) for u in range(count))
        path.write_text(head.format(count) + "".join(edges))

    return write


def side(count):
    """Of the triangle that has so many distances."""
    return math.isqrt(2 * count)


def triangle(head, row):
    def write(path, count):
        path.write_text(head.format(side(count)) + "".join(map(row, range(side(count)))))

    return write


ARFF = "@relation r\n@attribute x real\n@attribute y real\n@attribute kind {oak,elm}\n@data\n"
META = (
    '<archive><core fieldsTerminatedBy="\\t" '
    'ignoreHeaderLines="1"><files><location>t.txt</location></files></core></archive>'
)
FEATURE = '{{"type":"Feature","properties":{{"kind":"{2}"}},"geometry":{{"type":"Point","coordinates":[{0},{1}]}}}}\n'
MARK = "<Placemark><name>{2}</name><Point><coordinates>{0},{1}</coordinates></Point></Placemark>\n"
FORMATS = [  # the name, the reader, the suffix, the larger number of rows, edges or distances, and the writer
    ("ARFF, KEEL", "table", "arff", 10**6, lines(ARFF, "{},{},{}\n")),
    ("sparse ARFF", "table", "arff", 10**6, lines(ARFF, "{{0 {},1 {},2 {}}}\n")),
    ("LIBSVM", "table", "libsvm", 10**6, lines("", "1 1:{} 3:{}\n")),
    ("PLA", "table", "pla", 2 * 10**5, pla),
    ("zip", "table", "zip", 10**6, zipped({"t.txt": ""})),
    ("Darwin Core", "table", "zip", 10**6, zipped({"t.txt": "", "meta.xml": META})),
    ("dates and money", "table", "csv", 5 * 10**5, dated),
    ("GeoPackage", "table", "gpkg", 3 * 10**5, by_gdal),
    ("shapefile", "table", "shp", 3 * 10**5, by_gdal),
    (
        "GPX",
        "table",
        "gpx",
        10**5,
        lines("<gpx>\n", '<wpt lon="{}" lat="{}"><name>{}</name></wpt>\n', "</gpx>"),
    ),
    ("KML", "table", "kml", 10**5, lines("<kml><Document>\n", MARK, "</Document></kml>")),
    ("GeoParquet", "table", "parquet", 10**6, geoparquet),
    ("line-delimited GeoJSON", "table", "geojsonl", 10**5, lines("", FEATURE)),
    ("WKT column", "table", "csv", 5 * 10**5, lines("at,kind\n", "POINT ({} {}),{}\n")),
    ("TNTP", "graph", "tntp", 3 * 10**5, ring("<NUMBER OF LINKS> {}\n~ a b km ;\n", "{u} {v} 2 ;\n")),
    ("DIMACS", "graph", "gr", 3 * 10**5, ring("p sp {0} {0}\n", "a {u} {v} 2\n")),
    ("METIS", "graph", "graph", 3 * 10**5, ring("{0} {0}\n", "{t} {v}\n")),
    ("Pajek", "graph", "net", 3 * 10**5, ring("*Vertices {}\n*Edges\n", "{u} {v} 2\n")),
    ("GEXF", "graph", "gexf", 5 * 10**4, lambda path, count: nx.write_gexf(nx.cycle_graph(count), path)),
    ("sparse6", "graph", "s6", 10**5, lambda path, count: nx.write_sparse6(nx.cycle_graph(count), path)),
    (
        "graph6",
        "graph",
        "g6",
        2 * 10**5,
        lambda path, count: nx.write_graph6(nx.complete_graph(side(count)), path),
    ),
    ("PHYLIP", "matrix", "dist", 2 * 10**6, triangle("{}\n", lambda row: f"p{row}{' 1.5' * row}\n")),
    ("triangle", "matrix", "csv", 2 * 10**6, triangle("", lambda row: f"p{row}{',1.5' * row},0\n")),
    (
        "list of pairs",
        "matrix",
        "tsv",
        10**6,
        triangle("", lambda row: "".join(f"p{row}\tp{one}\t1.5\n" for one in range(row))),
    ),
]


def measured(reader, tiny, path):
    return json.loads(
        subprocess.check_output(
            [sys.executable, "-c", JOB, reader, tiny, path], cwd=Path(__file__).parents[1]
        )
    )


def run():
    for name, reader, suffix, count, write in FORMATS:
        with tempfile.TemporaryDirectory() as folder:
            tiny, *paths = (Path(folder, f"{size}.{suffix}") for size in (30, count // 10, count))
            for path in (tiny, *paths):
                write(path, int(path.stem))
            small, large = (measured(reader, tiny, path) for path in paths)
        yield {
            "format": name,
            "rows, edges or distances": f"{count:,}",
            "seconds": figure(large[0]),
            "against a tenth": f"{large[0] / small[0]:.1f}x",
            "peak MB": f"{large[1]:.0f}",
            "against a tenth ": f"{large[1] / small[1]:.1f}x",
        }
