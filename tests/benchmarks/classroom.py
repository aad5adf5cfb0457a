"""Marking a large class, the size of the site, and a first visit to its live notebooks."""

import gzip
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from robeda_nb.course.launch import FIRST_LESSON
from robeda_nb.course.site import build_site
from tests.benchmarks import report, seconds
from tests.browser.harness import CHROMIUM, LAPTOP, command, expect, sync_playwright
from tests.browser.lite import NO_OTHER_HOST, PYODIDE, expose_the_app, hosting, open_live
from tests.classes import whole_class


def compressed(path):
    return len(gzip.compress(Path(path).read_bytes(), 6)) / 1e6


def first_visit(site):
    """Seconds until the first lesson's first view is alive, and the files that were fetched."""
    with hosting(site) as (address, sent), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=NO_OTHER_HOST)
        page, start = browser.new_page(viewport=LAPTOP), time.perf_counter()
        open_live(page, address, FIRST_LESSON)
        for _ in range(2):
            command(page, "notebook:run-cell-and-select-next")
        expect(page.locator(".rb-stage[data-state=ready]")).to_have_count(1, timeout=120_000)
        return time.perf_counter() - start, set(sent)


def run():
    with tempfile.TemporaryDirectory() as scratch:
        work, site = whole_class(Path(scratch, "work"), 600), Path(scratch, "site")
        marking = [sys.executable, "-m", "robeda_nb", "marks", work, "-o", f"{scratch}/marks.xlsx"]
        taken = seconds(lambda: subprocess.run(marking, check=True, capture_output=True))
        report("`marks`, 600 files to a workbook", f"{taken:.1f} s", "under 5 s", taken < 5)

        pyodide = Path(os.environ[PYODIDE]) if os.environ.get(PYODIDE) else None
        build_site(site, lambda _: None, is_live=bool(pyodide), pyodide=pyodide)
        sizes = sorted(map(compressed, site.glob("[01]*.html")))
        measured = f"{sizes[0]:.2f} to {sizes[-1]:.2f} MB"
        report("A lesson's page, compressed", measured, "at most 1 MB", sizes[-1] <= 1)
        if not pyodide:
            print(f"Set {PYODIDE} to measure the live notebooks too.")
            return
        expose_the_app(site)
        taken, files = sorted(first_visit(site) for _ in range(3))[1]
        whole = sum(Path(each).stat().st_size for each in files) / 1e6
        measured = f"{whole:.0f} MB, or {sum(map(compressed, files)):.0f} MB compressed"
        report("The live notebooks' first download", measured, "", True)
        report("From opening them to the first live view", f"{taken:.0f} s", "", True)
