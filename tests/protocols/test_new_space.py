"""A space that the source has never heard of works from the command line, once it is registered."""

from pathlib import Path

import pandas as pd
from tables import in_sqlite

import weakhull as wh

ROAD = "metre,state\n0,worn\n2,worn\n5,sound\n9,worn\n10,worn\n"


def test_it_learns_saves_loads_predicts_exports_and_draws(run):
    said = run("learn - --label state --positive worn --space line -o road.json --plot road.svg", stdin=ROAD)
    assert "This is the hull for 2 <= θ < 7 m." in said.stdout
    assert "2  from 9 to 10" in said.stdout
    assert "state = worn: 2 stretches for 2 ≤ θ &lt; 7 m" in Path("road.svg").read_text()

    assert wh.load("road.json").blocks == [(0, 2), (9, 10)]
    predicted = run("predict road.json -", stdin="note,Metre\na,1\nb,6\nc,\n").stdout
    assert predicted.splitlines() == ["note,Metre,prediction", "a,1,1", "b,6,0", "c,,"]
    assert run("export road.json").stdout == "from 0 to 2\nfrom 9 to 10\n"
    expression = run("export road.json --format sql").stdout
    assert in_sqlite(expression, pd.DataFrame({"metre": [1, 6, 10]})) == [1, None, 1]


def test_what_it_does_not_declare_is_refused(run):
    run("hull - --theta 2 --space line -o road.json", stdin=ROAD)
    assert "not shapes in the plane" in run("export road.json --format geojson", 2).stderr
    assert "space is 'line'. Give one of 'boxes'" in run("fit - --label state --space line", 2, ROAD).stderr
    assert "1 are expected" in run("hull - --theta 2 --space line", 2, "x,y\n2,3\n").stderr
    assert "|line]" in run("learn --help").stdout
