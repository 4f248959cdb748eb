"""The size of a page, and the time from a move of its slider until the browser has painted."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks.blocks import board
from benchmarks.measure import figure
from benchmarks.solids import balls

# A task that is queued in an animation frame runs once that frame is painted.
STEPS = """async () => {
    const slider = document.getElementById("slider"), times = [];
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    for (let step = 0; step <= slider.max; step++) {
        await new Promise((done) => setTimeout(done, 150));
        const start = performance.now();
        slider.value = step;
        slider.dispatchEvent(new Event("input"));
        do await painted(); while (document.body.ariaBusy === "true");
        times.push(performance.now() - start);
    }
    return times;
}"""


def row(browser, space, positives, negatives):
    with tempfile.TemporaryDirectory() as folder:
        table, page = (
            pd.DataFrame(np.vstack([positives, negatives])).add_prefix("x"),
            Path(folder, "page.html"),
        )
        table.assign(label=np.arange(len(table)) < len(positives)).to_csv(
            Path(folder, "table.csv"), index=False
        )
        command = f"learn table.csv --label label --positive True --space {space} --plot page.html"
        for _ in range(2):  # the first run may have to compile
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "weakhull", *command.split()],
                cwd=folder,
                capture_output=True,
                check=True,
            )
        written, tab = time.perf_counter(), browser.new_page(viewport={"width": 1280, "height": 800})
        tab.goto(page.as_uri())
        tab.wait_for_selector("body[aria-busy=false]")
        opened, times = time.perf_counter(), tab.evaluate(STEPS)
        is_sampled = "a sample of" in tab.inner_text("#notes")
        tab.close()
        return {
            "points": f"{len(table):,}, {space}" + ", sampled" * is_sampled,
            "seconds to learn and write": figure(written - start),
            "MB": f"{page.stat().st_size / 1e6:.1f}",
            "seconds to open": figure(opened - written),
            "ms a step: median": f"{median(times):.0f}",
            "slowest": f"{max(times):.0f}",
        }


def run():
    random = np.random.default_rng(0)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        for space in ("polygons", "boxes"):
            yield row(browser, space, *board(50_000, random))
        yield row(browser, "polytopes", *balls(50_000, 3, random))
