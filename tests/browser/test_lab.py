"""Every view, clicked through in real JupyterLab."""

import re

import pytest
from playwright.sync_api import expect

from robeda_nb.course.launch import FIRST_LESSON, copy_lessons
from tests.browser.harness import cell, scrub, set_slider, tab

START = "import robeda_nb as rb\n"
GOLD = "rb.robust_anova(rb.datasets.load('dental_gold'), 'hardness ~ dentist*method*gold')"
TUKEY = "[[14, 2, 1, 2], [2, 0, 2, 2], [2, 1, 5, 0]]"


def show(lab, *sources):
    page = lab.run(START, *(f"rb.explore({source})" for source in sources))
    views = page.locator(".rb-view")
    expect(views.locator(".rb-heading")).to_have_count(len(sources))
    return views.all() if len(sources) > 1 else views


def test_stepping_a_polish(lab):
    view = show(lab, "rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]])")
    height = view.bounding_box()["height"]
    view.locator(".rb-next").click()
    expect(view.locator(".rb-caption")).to_have_text(
        "Row 1, in order: 1, 3, 6. The middle value is 3."
    )
    expect(view.locator(".m-middle")).to_have_text("3")
    view.page.keyboard.press("ArrowRight")
    expect(view.locator(".rb-chip")).to_have_text("3")
    expect(view.locator(".m-fiber")).to_have_text(["−2", "3", "0"])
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

    tab(view, "Beside the mean")
    cell(view, "3.4").first.click()
    expect(view.locator("input[type=number]")).to_have_value("9")
    view.locator("input[type=number]").fill("90")
    view.locator("input[type=number]").press("Enter")
    expect(cell(view, "3.4")).to_have_text(["38.11", "82.00"])


def test_the_guided_view_of_dental_gold(lab):
    view = show(lab, GOLD)
    expect(view.locator(".rb-scene")).to_contain_text("1115")
    tab(view, "Data", "incidence matrix")
    expect(view.locator(".rb-heat")).to_be_visible()
    tab(view, "Upsweep")
    scrub(view, -1)
    expect(cell(view, "0.0")).to_have_text("771")
    tab(view, "Flag", "dentist:method")
    expect(view.locator(".m-hidden")).to_have_count(32)
    scrub(view, -1)
    expect(view.locator(".m-exotic")).to_have_text(["−146", "−208", "2.73", "2.60"])
    set_slider(view, "Cut-off", 2.7)
    expect(view.locator(".m-exotic")).to_have_text(["−208", "2.73"])
    expect(view.locator(".r-exotic > .rb-point")).to_have_count(1)
    set_slider(view, "Cut-off", 1.5)
    expect(view.locator(".m-exotic")).to_have_count(4)
    tab(view, "Replace")
    expect(view.locator("[data-panel=squares]")).to_contain_text("4218")
    set_slider(view, "Winsorize", 1)
    expect(view.locator("[data-panel=exotics] tr", has_text="−208")).to_contain_text("−48−160")
    expect(view.locator("[data-panel=squares]")).not_to_contain_text("4218")
    set_slider(view, "Winsorize", 0.5)
    expect(view.locator("[data-panel=squares]")).to_contain_text("4218")
    tab(view, "Downsweep")
    scrub(view, 4)
    expect(view.locator("[data-panel=standard]")).to_contain_text("40085, 12 df")
    tab(view, "Result")
    expect(view.locator("[data-panel=down]")).to_contain_text("8262")
    expect(view.locator(".rb-labels")).to_contain_text("5,3,1")


def test_showing_a_view_does_not_nudge_its_sliders(lab):
    views = show(lab, *(f"rb.robust_anova({TUKEY}, cutoff={k}), 'Flag'" for k in (1.319, 1.47298)))
    for view, cutoff in zip(views, ("1.319", "1.47298"), strict=True):
        tab(view, "Flag", "residuals")
        scrub(view, -1)
        expect(view.locator(".rb-heading")).to_have_text(f"The cut-off, {cutoff}")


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
    view.locator('td[data-pick="2,2"]').press("Enter")
    expect(view.locator("[data-panel=found]")).to_contain_text("19/7")
    view.locator('td[data-pick="1,0"]').click()
    expect(view.locator("[data-panel=found] tr")).to_have_count(4)
    view.locator('td[data-pick="2,0"]').click()
    expect(view.locator(".rb-error")).to_contain_text("every cell of column 1")
    view.locator('td[data-pick="1,0"]').click()
    expect(view.locator("[data-panel=found] tr")).to_have_count(3)
    tab(view, "Solve")
    scrub(view, -1)
    expect(view.locator("[data-panel=equations]")).to_contain_text("6 y(1, 1) + 1 y(3, 3) = 17")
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
    expect(comparison.locator("[data-panel=verdicts] .m-exotic")).to_have_count(1)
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
    game.get_by_role("button", name="Next round").click()
    expect(game.locator(".rb-heading")).to_have_text("Round 2")
    expect(game.locator(".m-picked")).to_have_count(0)

    expect(powers.locator(".rb-scene")).to_contain_text("slope 1.00")
    set_slider(powers, "Power", 0)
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
    screening.locator(".rb-next").click()
    expect(screening.locator(".rb-caption")).to_contain_text(
        "Active: X2, X4 and X8. You picked X4."
    )
    tab(screening, "The fence")
    set_slider(screening, "w", 8)
    expect(screening.locator("[data-panel=passes] tr").nth(1)).to_contain_text("0.17")
    tab(screening, "Bayes")
    set_slider(screening, "α", 0.6)
    expect(screening.locator(".rb-caption")).to_contain_text("Active: X1, X2")

    scrub(yates, -1)
    expect(cell(yates, "4.1")).to_have_text("10.75")
    scrub(yates, 0)
    expect(cell(yates, "1.0")).to_be_empty()

    curve = scales.locator("[data-panel=bias] .rb-stroke").first
    before = curve.get_attribute("d")
    set_slider(scales, "k", 4)
    expect(curve).not_to_have_attribute("d", before)

    expect(cutoff.locator(".rb-scene")).to_contain_text("published 1.486")
    cutoff.locator("select").select_option("1,000,000")
    cutoff.get_by_role("button", name="Run with").click()
    expect(cutoff.locator(".rb-heading")).to_contain_text(re.compile(r"[2-9]\d,000 pairs"))
    cutoff.get_by_role("button", name="Stop").click()
    expect(cutoff.locator(".rb-notes")).to_contain_text("Interrupted after")


@pytest.mark.parametrize("dark", [False, True])
def test_the_first_lesson_follows_the_theme_and_reduced_motion(lab, dark):
    copy_lessons(lab.folder / str(dark))
    page = lab.open(f"{dark}/{FIRST_LESSON}", dark=dark, reduced_motion="reduce")
    view = page.locator(".rb-view").first
    view.locator(".rb-next").click(click_count=2)
    expect(cell(view, "1.0")).to_have_text("14")
    assert view.locator(".rb-chip").count() == 0
    red = cell(view, "1.0").evaluate("cell => getComputedStyle(cell).color.match(/\\d+/)[0]")
    assert (int(red) > 128) == dark
