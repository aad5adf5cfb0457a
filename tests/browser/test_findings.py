"""The findings in real JupyterLab, and a report's first screen."""

import pytest
from playwright.sync_api import expect

import robeda_nb as rb
from robeda_nb.cli import main
from tests.browser.harness import LAPTOP, tab
from tests.references import poisons
from tests.results import mistyped
from tests.trials import grid, noisy

MISTYPED = """
import robeda_nb as rb
rice = rb.datasets.load("rice")
rice.loc[5, "grain"] *= 10
rb.explore(rb.findings(rice, "grain ~ replicate + treatment"))
"""
FILES = {
    "bad run": lambda: mistyped(noisy(grid(2, 2, 2, 2), a=9, b=5, c=3), 3),
    "wrong scale": poisons,
    "three factors": lambda: rb.datasets.load("dental_gold"),
}


def test_step_through_the_suspect_and_put_it_back(lab):
    view = lab.run(MISTYPED).locator(".rb-view")
    expect(view.locator(".rb-prose li").first).to_contain_text("A value of grain looks wrong")
    tab(view, "Suspects")
    verdict = view.locator("tr", has_text="replicate").locator("td").last
    expect(verdict).to_have_text("no evidence")
    for _ in range(2):
        view.locator(".rb-next").click()
    expect(verdict).to_have_text("clear")
    tab(view, "Effects")
    expect(view.locator(".rb-title").first).to_have_text("replicate: clear evidence")
    view.get_by_label("Put the suspects back in").check()
    expect(view.locator(".rb-heading")).to_contain_text("left in")
    expect(view.locator(".rb-title").first).to_have_text("replicate: no evidence")


@pytest.mark.parametrize("name", FILES)
def test_the_answer_and_its_plot_are_on_the_first_screen(offline, tmp_path, name):
    FILES[name]().to_csv(tmp_path / "data.csv", index=False)
    assert main(["report", str(tmp_path / "data.csv"), "-o", str(tmp_path / "r.html")]) == 0
    page = offline(tmp_path / "r.html")
    for part in (page.locator(".rb-opening li").last, page.locator(".rb-opening svg")):
        box = part.bounding_box()
        assert 0 < box["y"] < box["y"] + box["height"] <= LAPTOP["height"]
        assert box["x"] + box["width"] <= LAPTOP["width"]
