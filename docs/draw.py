"""Draw the pictures of the README and the guides: `python docs/draw.py`. The study draws its own."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from playwright.sync_api import sync_playwright

import weakhull as wh
from weakhull import plotting

DOCS = Path(__file__).resolve().parent


def save(name):
    plt.savefig(DOCS / "images" / name, dpi=90, bbox_inches="tight")


# A picture that a guide shows is drawn by the command that the guide gives for it.
text = "".join(page.read_text("utf-8") for page in (DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))))
commands = {name: line for line, name in reversed(re.findall(r"(?m)^\$ weakhull (.*--plot (\S+).*)", text))}
[process] = re.findall(
    r"(?m)^\$ weakhull (fit .*-o process.json)$", (DOCS / "safe-regions.md").read_text("utf-8")
)
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    os.symlink(DOCS.parent / "examples", Path(folder, "examples"))
    for name, line in commands.items():
        if line.startswith("region "):  # which reads the model that its guide has just fitted
            subprocess.run([sys.executable, "-m", "weakhull", *shlex.split(process)], cwd=folder, check=True)
        if f"images/{name}" in text or name == "michigan.html":
            subprocess.run([sys.executable, "-m", "weakhull", *shlex.split(line)], cwd=folder, check=True)
    for picture in Path(folder).glob("*.png"):
        shutil.copy(picture, DOCS / "images")
    browser = playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
    )
    tab = browser.new_page(viewport={"width": 1100, "height": 760})
    tab.goto(Path(folder, "michigan.html").as_uri())
    tab.wait_for_selector("body[aria-busy=false]")
    tab.press("#slider", "End")
    tab.wait_for_selector("body[aria-busy=false]")
    tab.screenshot(path=DOCS / "images" / "page.png")

random = np.random.default_rng(3)
points = np.vstack([random.normal(centre, 0.7, (22, 2)) for centre in ([0, 0], [6, 1], [2.5, 6])])
panels = plt.subplots(2, 3, figsize=(11, 7.2), layout="constrained")[1]
for space, row in zip((wh.Polygons(), wh.Boxes()), panels, strict=True):
    plotting.plot_hulls(wh.chain(space, points), [0.45, 1.8, 6], points, ax=row)
save("growth.png")

plotting.plot_chain(wh.chain(wh.Polygons(), points), ax=plt.subplots(figsize=(6, 3))[1])
save("chain.png")
