"""Points from the files of GIS programs, as GDAL writes them, and from GeoPandas."""

import http.server
import json
import sqlite3
import sys
import threading
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

DEGREES = [[9.1, 52.0], [9.3, 52.1], [9.2, 52.3], [10.0, 53.0]]
NAMES = ["chêne", "chêne", "chêne", "hêtre"]
POINTS = gpd.GeoDataFrame({"name": NAMES}, geometry=shapely.points(DEGREES), crs=4326)
INSIDE = [[9.2, 52.1], [52.1, 9.2], [9.9, 52.9]]


def saved(frame, path):
    if path.suffix == ".parquet":
        frame.to_parquet(path, geometry_encoding="geoarrow" if "struct" in path.name else "WKB")
    elif path.suffix == ".csv":
        frame.assign(geometry=[f"SRID={frame.crs.to_epsg()};{one.wkt}" for one in frame.geometry]).to_csv(
            path, index=False
        )
    elif path.suffix == ".gpx":  # pyogrio 0.12 writes a GPX field by its position, and `name` is the fifth
        fields = frame.assign(ele=None, time=None, magvar=None, geoidheight=None)
        fields[["ele", "time", "magvar", "geoidheight", *frame.columns]].to_file(path)
    else:
        frame.to_file(path, driver={".kml": "LIBKML", ".geojsonl": "GeoJSONSeq"}.get(path.suffix))
    return path


SUFFIXES = ["gpkg", "shp", "shp.zip", "parquet", "struct.parquet", "geojson", "csv"]


@pytest.mark.filterwarnings("ignore:Geometry column")
@pytest.mark.parametrize("suffix", [*SUFFIXES, "gpx", "kml", "geojsonl"])
def test_points_and_their_names(suffix, tmp_path):
    table = wh.read_table(saved(POINTS, tmp_path / f"trees.{suffix}"))
    assert list(map(list, table[["longitude", "latitude"]].tolist())) == DEGREES
    assert table["Name" if suffix == "kml" else "name"].tolist() == NAMES
    assert len(table.dtype.names) <= 4


@pytest.mark.filterwarnings("ignore:Geometry column")
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_declared_system_is_honoured(suffix, tmp_path, run):
    path = saved(POINTS.to_crs(25832), tmp_path / f"trees.{suffix}")
    run(f"learn {path.name} --label name --positive chêne --lonlat -o globe.json")
    assert wh.load("globe.json").contains(INSIDE).tolist() == [True, False, False]
    np.testing.assert_allclose(wh.read_table(path, lonlat=True)["latitude"], np.array(DEGREES)[:, 1])

    # In the plane the file's own metres stay, and other files are converted to them.
    run(f"learn {path.name} --label name --positive chêne --space polygons -o plane.json")
    asked = gpd.GeoDataFrame({"n": [1, 2, 3]}, geometry=shapely.points(INSIDE), crs=4326)
    assert wh.load("plane.json").contains(asked).tolist() == [True, False, False]
    answer = run(f"predict plane.json {saved(asked.to_crs(3857), tmp_path / 'asked.gpkg').name}").stdout
    assert [line[-1] for line in answer.splitlines()[1:]] == ["1", "0", "0"]
    run("export plane.json --format geojson -o blocks.geojson")
    assert gpd.read_file("blocks.geojson").to_crs(4326).contains(shapely.Point(INSIDE[0])).all()


@pytest.mark.parametrize("crs", [4326, 25832, 3035])
def test_geopandas(crs):
    frame, asked = POINTS.to_crs(crs), gpd.GeoSeries(shapely.points(INSIDE[::2]), crs=4326).to_crs(3857)
    for space in (wh.LonLat(), wh.Polygons()):
        assert wh.learn(space, frame[:3], POINTS[3:]).contains(asked).tolist() == [True, False]
    for space in ("lonlat", "polygons", "boxes"):
        model = wh.WeaklyConvexClassifier(space).fit(frame[["geometry"]], NAMES)
        assert model.predict(asked).tolist() == ["chêne", "hêtre"]
    with pytest.raises(wh.InputError, match="Row 0 has a geometry of type Polygon"):
        wh.WeaklyConvexClassifier("lonlat").fit(POINTS.to_crs(3857).buffer(1), NAMES)


def test_layers(tmp_path):
    path = tmp_path / "map.gpkg"
    POINTS.to_crs(3857).buffer(5).to_file(path, layer="lakes")
    POINTS.to_file(path, layer="trees")
    POINTS[:2].to_file(path, layer="wells")
    with pytest.warns(wh.WeakHullWarning, match="'trees' is read"):
        assert len(wh.read_table(path)) == 4
    assert len(wh.read_table(path, sheet="Wells")) == 2
    with pytest.raises(wh.InputError, match="feature 1 has a geometry of type 'Polygon'"):
        wh.read_table(path, sheet="lakes")


def test_a_geoparquet_of_areas_is_still_a_table(tmp_path):
    POINTS.to_crs(3857).assign(geometry=lambda frame: frame.buffer(5)).to_parquet(tmp_path / "areas.parquet")
    assert wh.read_table(tmp_path / "areas.parquet")["name"].tolist() == NAMES


def test_a_shapefile_with_parts_lacking(tmp_path):
    path = saved(POINTS, tmp_path / "trees.shp")
    path.with_suffix(".cpg").unlink()
    assert wh.read_table(path)["name"].tolist() == NAMES
    path.write_bytes(path.read_bytes()[:-10])
    with pytest.raises(wh.InputError, match="cut short"):
        wh.read_table(path)
    saved(POINTS, path).with_suffix(".dbf").unlink()
    with pytest.raises(wh.InputError, match=r"lacks its \.dbf"):
        wh.read_table(path)


def kml(body, attributes=""):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"{attributes}><Document>{body}</Document></kml>'


def mark(x, more=""):
    return f"<Placemark>{more}<Point><coordinates>{x},52,0</coordinates></Point></Placemark>"


def test_kml_folders_and_data(file):
    data = '<ExtendedData><Data name="depth"><value>4</value></Data></ExtendedData>'
    text = kml(
        f"<Folder><name>wet</name>{mark(1, data)}</Folder><Folder><name>dry</name>{mark(2)}{mark(3)}</Folder>"
    )
    with zipfile.ZipFile(path := file("", "sites.kmz"), "w") as archive:
        archive.writestr("doc.kml", text)
        archive.writestr("files/pin.png", "")
    table = wh.read_table(path)
    assert table[["longitude", "folder"]].tolist() == [(1, "wet"), (2, "dry"), (3, "dry")]
    assert table["depth"][0] == 4


@pytest.fixture
def server():
    """The address of a server of the test's own, and the paths that it was asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as own:
        threading.Thread(target=own.serve_forever, kwargs={"poll_interval": 0.01}).start()
        yield f"http://127.0.0.1:{own.server_port}", asked
        own.shutdown()


def test_no_reference_is_followed(file, server, tmp_path):
    (url, asked), other = server, saved(POINTS, tmp_path / "other.shp")
    styled = mark(
        1,
        f'<styleUrl>{url}/s.kml#a</styleUrl><ExtendedData><SchemaData schemaUrl="{url}/t.kml#b"/></ExtendedData>',
    )
    schema = (
        ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="http://www.opengis.net/gml {url}/a.xsd"'
    )
    assert len(wh.read_table(file(f'<!DOCTYPE kml SYSTEM "{url}/k.dtd">' + kml(styled, schema)))) == 1
    collection = json.loads(POINTS.to_json())
    refused = {
        "links to another file": kml(f"<NetworkLink><Link><href>{url}/more.kml</href></Link></NetworkLink>"),
        "links are not followed": json.dumps(
            collection | {"crs": {"type": "link", "properties": {"href": url}}}
        ),
        "refers to another file": json.dumps(
            collection | {"crs": {"properties": {"name": f"+proj=longlat +nadgrids={other}"}}}
        ),
        "XML, not a table": f'<?xml version="1.0"?><OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>",
        "entity": f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other}">]>' + kml("&e;"),
        "64 levels": kml("<Folder>" * 70 + "</Folder>" * 70),
    }
    for message, content in refused.items():
        with pytest.raises(wh.InputError, match=message):
            wh.read_table(file(content, "places.kml"))
    assert asked == []


def test_a_geopackages_views_are_not_run(tmp_path):
    with closing(sqlite3.connect(path := saved(POINTS, tmp_path / "map.gpkg"))) as database:
        database.execute(
            "CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i FROM n"
        )
        database.execute("INSERT INTO gpkg_contents (table_name, data_type) VALUES ('endless', 'attributes')")
        database.commit()
    with pytest.warns(wh.WeakHullWarning, match="'endless' is a view"):
        assert len(wh.read_table(path)) == 4


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    path = saved(POINTS, tmp_path / "map.gpkg")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(wh.MissingDependency, match="'gis' extra"):
        wh.read_table(path)


def test_a_shape_among_points_in_text_is_refused(file):
    with pytest.raises(wh.InputError, match=r"line 3: 'LINESTRING .* not one point"):
        wh.read_table(file('n,at\n1,POINT (1 2)\n2,"LINESTRING (1 2, 3 4)"\n'))
    assert wh.read_table(file("n;at\n1,5;POINT Z (1.234 2 9)\n2,5;\n"))["x"][0] == 1.234


@pytest.mark.parametrize("name", ["offsets.gpx", "offsets.kml"])
@pytest.mark.parametrize(
    "remark",
    ["", "<!-- a <kml> or <gpx> file, with no <NetworkLink> -->", "<!--" + "licence\n" * 3000 + "-->"],
    ids=len,
)
def test_time_zones_and_remarks(cases, file, name, remark):
    table = wh.read_table(file(remark + Path(name).read_text()))
    assert table[table.dtype.names[2]].astype("M8[m]").astype(str).tolist() == ["2023-07-01T10:00"] * 2


def test_kmls_shorter_times(file):
    times = "2023", "2023-07", "2023-07-02", "2023-07-02T12:00+0200", "soon"
    marks = "\n".join(mark(1, f"<TimeStamp><when>{time}</when></TimeStamp>") for time in times)
    with pytest.warns(wh.WeakHullWarning, match="line 5: a time is not like"):
        found = wh.read_table(file(kml(marks)))["timestamp"].astype("M8[h]").astype(str).tolist()
    assert found == ["2023-01-01T00", "2023-07-01T00", "2023-07-02T00", "2023-07-02T10", "NaT"]


def test_a_description_keeps_its_markup(file):
    text = kml(mark(1, "<description><![CDATA[<when>noon</when> <!-- a -->]]></description>"))
    assert wh.read_table(file(text))["description"][0] == "<when>noon</when> <!-- a -->"


def test_a_geopackages_time_zones(tmp_path):
    with closing(
        sqlite3.connect(path := saved(POINTS.assign(at=np.datetime64("2023", "ms")), tmp_path / "a.gpkg"))
    ) as base:
        for (trigger,) in base.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            base.execute(f'DROP TRIGGER "{trigger}"')
        base.execute("UPDATE a SET at = '2023-07-01T12:00:00.000+02:00'")
        base.commit()
    assert wh.read_table(path)["at"][0] == np.datetime64("2023-07-01T10:00")


WKT = 'GEOGCS["a",DATUM["b",SPHEROID["c",6378137,298.257]{}],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]{}]'
WITH_GRIDS = [
    WKT.format(',EXTENSION["PROJ4_GRIDS","own.gsb"]', ""),
    WKT.format("", ',EXTENSION["PROJ4","+proj=longlat +nadgrids=@null,own.gsb"]'),
]


@pytest.mark.parametrize(
    "system",
    [
        *WITH_GRIDS,
        *(
            f"+proj=longlat +nadgrids{rest}"
            for rest in ("=@null,own.gsb", "=@null +,own.gsb", "=@null/own", ";=own")
        ),
        '{"proj": "longlat", "nad\\u0067rids": "own.gsb"}',
        '{"type": "BoundCRS", "transformation": {"parameters": [{"name": "NTv2", "value":"own.gsb"}]}}',
    ],
)
def test_a_grid_file_is_refused_before_proj_sees_it(file, monkeypatch, system):
    collection = json.loads(POINTS.to_json()) | {"crs": {"properties": {"name": system}}}
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(wh.InputError, match="refers to another file"):
        wh.read_table(file(json.dumps(collection)))


@pytest.mark.parametrize("system", WITH_GRIDS)
def test_a_grid_file_is_refused_before_gdal_sees_it(tmp_path, monkeypatch, system):
    shapes, package = (saved(POINTS.to_crs(25832), tmp_path / name) for name in ("a.shp", "a.gpkg"))
    shapes.with_suffix(".prj").write_text(system)
    with closing(sqlite3.connect(package, isolation_level=None)) as database:
        database.execute("UPDATE gpkg_spatial_ref_sys SET definition = ?", [system])
        assert wh.read_table(package, lonlat=True)["latitude"][0] == pytest.approx(52)  # by its EPSG code
        database.execute("UPDATE gpkg_spatial_ref_sys SET organization = 'NONE'")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    for path in (shapes, package):
        with pytest.raises(wh.InputError, match="refers to another file"):
            wh.read_table(path)


def test_the_null_grid_is_no_file(file):
    system = "+proj=merc +a=6378137 +b=6378137 +units=m +nadgrids=@null +wktext +no_defs"
    collection = json.loads(POINTS.to_crs(3857).to_json()) | {"crs": {"properties": {"name": system}}}
    assert wh.read_table(file(json.dumps(collection)), lonlat=True)["latitude"][0] == pytest.approx(52)
