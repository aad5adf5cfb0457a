"""Every view, clicked through in real JupyterLab."""

import re

import pytest
from playwright.sync_api import expect

from robeda_nb.course.editions import copy_lessons
from robeda_nb.course.launch import FIRST_LESSON
from tests.browser.harness import cell, ready, scrub, set_slider, tab

START = "import robeda_nb as rb\n"
GOLD = "rb.robust_anova(rb.datasets.load('dental_gold'), 'hardness ~ dentist*method*gold')"
TUKEY = "[[14, 2, 1, 2], [2, 0, 2, 2], [2, 1, 5, 0]]"


def show(lab, *sources):
    page = lab.run(START, *(f"rb.explore({source})" for source in sources))
    views = page.locator(".rb-view")
    expect(views.locator(".rb-heading")).to_have_count(len(sources))
    return list(map(ready, views.all())) if len(sources) > 1 else ready(views)


def test_stepping_a_polish(lab):
    view = show(lab, "rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]])")
    height = view.bounding_box()["height"]
    view.locator(".rb-next").click()
    expect(view.locator(".rb-caption")).to_have_text(
        "Row 1, in order: 1, 3, 6. The middle value is 3."
    )
    expect(view.locator("td.m-middle")).to_have_text("3")
    # The chip is on its way for under a second, so look in the same breath as the key.
    in_flight = view.locator(".rb-next").evaluate(
        """next => {
            next.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
            const text = (query) => next.closest(".rb-stage").querySelector(query).textContent;
            return [text(".rb-chip"), text('[data-key="1.0"]')];
        }"""
    )
    assert in_flight == ["3", "0"]
    expect(cell(view, "1.0")).to_have_text("3")
    expect(view.locator("td.m-fiber[data-key]")).to_have_text(["−2", "3", "0"])
    cell(view, "3.0").hover()
    expect(view.locator(".rb-sum")).to_contain_text(
        "1 = 0 (common) + 3 (row) + 0 (column) − 2 (residual)"
    )
    view.locator(".rb-back").click()
    expect(cell(view, "3.0")).to_have_text("1")

    view.locator(".rb-turn").click()
    for typed, reply in (
        ("3.33", "That is the mean"),
        ("x", "Type a number"),
        ("9", "in order|In order"),
    ):
        view.locator(".rb-answer").fill(typed)
        view.locator(".rb-answer").press("Enter")
        expect(view.locator(".rb-hint")).to_contain_text(re.compile(reply))
    assert view.bounding_box()["height"] == height
    view.locator(".rb-answer").fill("3")
    view.locator(".rb-check").click()
    expect(view.locator(".rb-caption")).to_contain_text("Right. Subtract 3")
    view.locator(".rb-turn").click()

    view.get_by_text("By sweep").click()
    view.locator(".rb-play").click()
    expect(view.locator(".rb-heading")).to_have_text("Converged")
    expect(cell(view, "0.0")).to_have_text("5")
    assert view.bounding_box()["height"] == height


def test_type_in_a_cell_or_drag_its_dot(lab):
    view = show(lab, "rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]]), 'Beside the mean'")
    middle = view.locator('[data-panel$=polish] [aria-label^="row 2, column 2:"]')
    cell(view, "3.4").click()
    view.page.keyboard.type("90\n")
    expect(middle).to_have_text(["38.11", "82"])
    expect(cell(view, "3.4")).to_be_focused()
    view.page.keyboard.type("9x\n")
    expect(view.locator(".rb-error")).to_contain_text('"9x" is not a number')
    view.get_by_role("button", name="Undo edits").click()
    expect(cell(ready(view), "3.4")).to_have_text("9")

    dot, strip = view.locator('[data-at="3.4"]'), view.locator(".rb-strip").nth(1)
    dot.hover()
    box = strip.bounding_box()
    view.page.mouse.down()
    view.page.mouse.move(box["x"] + box["width"], box["y"], steps=5)
    expect(middle).to_have_text(["3.89", "5"])  # before the dot is let go
    view.page.mouse.up()
    expect(cell(ready(view), "3.4")).to_have_text("13")


def test_the_guided_view_of_dental_gold(lab):
    view = show(lab, GOLD)
    expect(view.locator(".rb-scene")).to_contain_text("1115")
    tab(view, "Data", "incidence matrix")
    expect(view.locator(".rb-heat")).to_be_visible()

    tab(view, "Upsweep")
    expect(view.get_by_text("By sweep")).to_have_attribute("aria-pressed", "true")
    expect(view.locator("td[data-key]")).to_have_count(0)
    scrub(view, -1)
    expect(cell(view, "0.0")).to_have_text("771")
    view.get_by_role("button", name="dentist:method:gold").click()
    enlarged = view.get_by_role("gridcell", name="dentist 5, method 3, gold 1: 308")
    assert enlarged.evaluate("cell => parseFloat(getComputedStyle(cell).fontSize)") >= 15
    assert enlarged.bounding_box()["x"] > view.locator('[data-tiles="3"]').bounding_box()["x"]

    tab(view, "Flag", "dentist:method")
    scrub(view, -4)
    view.locator('.rb-point[data-pick="rank 2"]').click()
    scrub(view, -1)
    expect(view.locator("td.m-picked")).to_have_text("−48")
    expect(view.locator(".m-exotic")).to_have_text(["−146", "−208", "2.73", "2.60"])
    set_slider(view, "Cut-off", "2.7")
    expect(view.locator(".m-exotic")).to_have_text(["−208", "2.73"])
    expect(view.locator(".r-exotic > .rb-point")).to_have_count(1)
    set_slider(view, "Cut-off", "1.5")
    expect(view.locator(".m-exotic")).to_have_count(4)

    tab(view, "Replace", "replaced")
    set_slider(view, "Winsorize", "1.00")
    view.get_by_role("button", name="dentist:method", exact=True).click()
    expect(view.get_by_role("gridcell", name="dentist 5, method 3:")).to_have_text("−48")
    set_slider(view, "Winsorize", "0.50")
    tab(view, "Downsweep")
    scrub(view, 6)
    expect(view.locator("[data-panel=standard]")).to_contain_text("40085, 12 df")
    scrub(view, 2)
    expect(view.locator("[data-panel=standard]")).to_contain_text("32930, 8 df")  # not pooled yet
    view.locator(".rb-turn").click()
    view.get_by_role("button", name="Hold it").click()
    expect(view.locator(".rb-hint")).to_contain_text("at least twice")
    view.get_by_role("button", name="Pool with dentist:method").click()
    expect(view.locator(".rb-prompt")).to_contain_text("Pool 206 on 2 df")
    tab(view, "Result")
    expect(view.locator("[data-panel=down]")).to_contain_text("8262")
    expect(view.locator(".rb-labels")).to_contain_text("dentist 5, method 3, gold 1")


def test_a_cutoff_between_the_notches_is_kept(lab):
    view = show(lab, f"rb.robust_anova({TUKEY}, cutoff=1.47298), 'residuals'")
    scrub(view, -1)
    expect(view.locator(".rb-heading")).to_have_text("The cut-off, 1.47298")
    expect(view.locator(".rb-readout")).to_have_text("1.47298")


def test_general_designs_and_one_sample(lab):
    rice, sample = show(
        lab,
        "rb.polish(rb.datasets.load('rice'), 'grain ~ replicate + treatment', "
        "statistic='ne-median', order='averaged')",
        "rb.flag_sample([10, -20, 1, 18, 2, 3, -5, -6, 7, 2, 6, 5, 12, -1, -11, -7, 28, 5, 7, 2])",
    )
    for place, words in (
        (3, "Order 1 of 2"),
        (4, "Order 2 of 2"),
        (5, "The average of the 2 orders"),
    ):
        scrub(rice, place)
        expect(rice.locator(".rb-caption")).to_contain_text(words)
    expect(sample.locator(".rb-caption")).to_contain_text("Flagged by: modified Z and fences.")
    point = sample.locator("[data-stops]")
    point.hover()
    box = point.bounding_box()
    sample.page.mouse.down()
    sample.page.mouse.move(box["x"] + 400, box["y"], steps=4)
    sample.page.mouse.up()
    expect(sample.locator(".rb-caption")).to_contain_text(
        "Z score, modified Z, Tukey's and fences."
    )


def test_turn_the_table_click_a_point_and_see_its_replacement(lab):
    view = show(lab, TUKEY)
    expect(view.locator(".rb-mesh")).to_have_attribute("d", "")
    point, picture = view.locator('.rb-dot[data-pick="0,0"]'), view.locator(".rb-turntable")
    before = point.get_attribute("transform")
    picture.drag_to(
        picture, source_position={"x": 200, "y": 20}, target_position={"x": 260, "y": 30}
    )
    dragged = point.get_attribute("transform")
    picture.press("ArrowLeft")
    assert len({before, dragged, point.get_attribute("transform")}) == 3
    point.click()
    expect(view.locator("[data-panel=found] tr").nth(1)).to_have_text("(1, 1)212")
    view.locator('td[data-pick="0,0"]').focus()
    for key in ["ArrowRight", "ArrowDown"] * 2 + ["Enter"]:
        view.page.keyboard.press(key)
    expect(view.locator("[data-panel=found]")).to_contain_text("19/7")
    view.locator('td[data-pick="1,0"]').click()
    expect(view.locator("[data-panel=found] tr")).to_have_count(4)
    view.locator('td[data-pick="2,0"]').click()
    ready(view)
    expect(view.locator(".rb-error")).to_contain_text("every cell of column 1")
    view.locator('td[data-pick="1,0"]').click()
    expect(view.locator("[data-panel=found] tr")).to_have_count(3)
    tab(view, "Solve")
    scrub(view, -1)
    expect(view.locator("[data-panel=equations]")).to_contain_text("6 × y(1, 1) + 1 × y(3, 3) = 17")
    tab(view, "One at a time")
    scrub(view, -1)
    expect(view.locator(".rb-heading")).to_have_text("The same answer")
    expect(view.locator("[data-panel=work]")).to_contain_text("2.714")


def test_detectors_the_game_and_powers(lab):
    comparison, game, powers = show(
        lab,
        f"rb.compare_detectors({TUKEY})",
        "rb.outlier_game(seed=1).result",
        "rb.nonadditivity([[2, 3, 7], [4, 6, 14], [10, 15, 35]])",
    )
    comparison.locator('td[data-pick="2,2"]').click()
    expect(ready(comparison).get_by_role("img", name="you: chose (3, 3)")).to_be_visible()
    scrub(comparison, 1)
    expect(comparison.locator(".rb-caption")).to_contain_text("It chooses (1, 1).")
    tab(comparison, "F tests")
    expect(comparison.locator("tr", has_text="you").locator("td").first).to_have_text("1")

    expect(game.locator(".m-exotic")).to_have_count(0)
    game.locator(".rb-grid [data-pick]").evaluate_all(
        "cells => cells.forEach(cell => cell.click())"
    )
    game.get_by_role("button", name="Reveal").click()
    expect(game.locator(".rb-caption")).to_contain_text("2 hits, 0 misses and 28 false alarms")
    expect(game.locator(".rb-tiles")).to_have_count(7)
    game.get_by_role("button", name="Next round").click()
    expect(game.locator(".rb-heading")).to_have_text("Round 2")
    expect(game.locator(".m-picked")).to_have_count(0)

    expect(powers.locator(".rb-scene")).to_contain_text("slope 1.00")
    set_slider(powers, "Power", "0.00")
    expect(powers.locator(".rb-scene")).to_contain_text("slope 0.00")


def test_screening_and_the_studies(lab):
    formula = "rb.datasets.catalog().formula['box_meyer']"
    screening, yates, scales, cutoff = show(
        lab,
        f"rb.effects(rb.datasets.load('box_meyer'), {formula})",
        "rb.yates([10, 21, 12, 26, 11, 20, 15, 24])",
        "rb.simulate_scales()",
        "rb.simulate_cutoff(shape=(4, 5), samples=12000, progress=False)",
    )
    screening.locator('.rb-point[data-pick="3"]').click()
    ready(screening).locator(".rb-next").click()
    expect(screening.locator(".rb-caption")).to_contain_text(
        "Active: X2, X4 and X8. You picked X4."
    )
    tab(screening, "The fence")
    set_slider(screening, "Fence", "8.0")
    expect(screening.locator("[data-panel=passes] tr").nth(1)).to_contain_text("0.17")
    tab(screening, "Bayes")
    set_slider(screening, "α", "0.60")
    expect(screening.locator(".rb-caption")).to_contain_text("Active: X1, X2")

    scrub(yates, -1)
    expect(cell(yates, "4.1")).to_have_text("10.75")
    scrub(yates, 0)
    expect(cell(yates, "1.0")).to_be_empty()

    curve = scales.locator("[data-panel=bias] .rb-stroke").first
    before = curve.get_attribute("d")
    set_slider(scales, "spread", "4.0")
    expect(curve).not_to_have_attribute("d", before)

    expect(cutoff.locator(".rb-scene")).to_contain_text("published 1.486")
    cutoff.locator("select").select_option("1,000,000")
    cutoff.get_by_role("button", name="Run with").click()
    expect(cutoff.locator(".rb-heading")).to_contain_text(re.compile(r"\d\d,000 pairs"))
    cutoff.get_by_role("button", name="Stop").click()
    expect(cutoff.locator(".rb-notes")).to_contain_text("Interrupted after")


@pytest.mark.parametrize("dark", [False, True])
def test_the_first_lesson_follows_the_theme_and_reduced_motion(lab, dark):
    copy_lessons(lab.folder / str(dark))
    page = lab.open(f"{dark}/{FIRST_LESSON}", dark=dark, reduced_motion="reduce")
    view = page.locator(".rb-view").first
    view.locator(".rb-next").click(click_count=2)
    expect(cell(view, "1.0")).to_have_text("18")
    assert view.locator(".rb-chip").count() == 0
    red = cell(view, "1.0").evaluate("cell => getComputedStyle(cell).color.match(/\\d+/)[0]")
    assert (int(red) > 128) == dark


def test_the_first_view_of_the_first_lesson_is_on_the_first_screen(lab):
    copy_lessons(lab.folder / "first")
    page = lab.open(f"first/{FIRST_LESSON}")
    view = ready(page.locator(".rb-view").first)
    expect(view.get_by_role("button")).to_have_text(["◀ Back", "Next ▶", "Play"])
    expect(view.locator("input:visible, select")).to_have_count(0)
    panel = page.locator(".jp-WindowedPanel-outer")
    reach = view.locator(".rb-scene").evaluate("scene => scene.getBoundingClientRect().bottom")
    top = page.locator(".jp-Notebook .jp-Cell").first.evaluate("c => c.getBoundingClientRect().top")
    assert reach - top <= panel.bounding_box()["height"]
