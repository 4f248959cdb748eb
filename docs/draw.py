"""Draw the pictures of the README and the guides: `python docs/draw.py`. The study draws its own."""

import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import weakhull as wh
from weakhull import plotting

DOCS = Path(__file__).parent


def save(name):
    plt.savefig(DOCS / "images" / name, dpi=90, bbox_inches="tight")


for command in (
    "learn ../examples/airports.csv --label state --positive MI --features longitude,latitude --space polygons "
    "--plot images/michigan.png",
    "tradeoff ../examples/loans.csv --label outcome --positive default --max-conditions 2 --precision 0.8 "
    "--plot images/tradeoff.png",
):
    subprocess.run([sys.executable, "-m", "weakhull", *command.split()], cwd=DOCS, check=True)

random = np.random.default_rng(3)
points = np.vstack([random.normal(centre, 0.7, (22, 2)) for centre in ([0, 0], [6, 1], [2.5, 6])])
panels = plt.subplots(2, 3, figsize=(11, 7.2), layout="constrained")[1]
for space, row in zip((wh.Polygons(), wh.Boxes()), panels, strict=True):
    plotting.plot_hulls(wh.chain(space, points), [0.45, 1.8, 6], points, ax=row)
save("growth.png")

plotting.plot_chain(wh.chain(wh.Polygons(), points), ax=plt.subplots(figsize=(6, 3))[1])
save("chain.png")
