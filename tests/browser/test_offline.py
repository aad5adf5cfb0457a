"""Saved views, reports and worksheets, with no kernel and no network."""

import re

import pytest
from playwright.sync_api import expect

import robeda_nb as rb
from robeda_nb.cli import main
from robeda_nb.stories.game import round_story
from tests.browser.harness import cell, scrub, set_slider, tab
from tests.results import AWKWARD, MARKUP, ORDINARY, SAMPLE, SMALL

# Steps through every page, and reports each frame that changes the height or says nothing.
WALK = """stage => {
    const faults = [];
    const all = (selector) => [...stage.querySelectorAll(selector)];
    const each = (selector, visit) => {
        for (let i = 0; i < Math.max(all(selector).length, 1); i++) {
            all(selector)[i]?.click();
            visit();
        }
    };
    let frames = 0;
    each(".rb-tab", () => each(".rb-part", () => {
        const [height, next] = [stage.offsetHeight, stage.querySelector(".rb-next")];
        do {
            const heading = stage.querySelector(".rb-heading").textContent;
            if (!heading || Math.abs(stage.offsetHeight - height) > 1) faults.push(heading);
            frames++;
        } while (next.getAttribute("aria-disabled") === "false" && !next.click());
    }));
    return [frames, faults];
}"""


@pytest.mark.parametrize("name", ORDINARY)
def test_every_saved_view_steps_without_jumping(offline, tmp_path, name):
    view = rb.explore(ORDINARY[name]())
    view.save_html(tmp_path / "view.html")
    page = offline(tmp_path / "view.html")
    expected, track, tracks = 0, None, None
    for story in (each.build() for each in view._exhibit.pages()):
        track, tracks = track if story.tracks == tracks else story.opening_track, story.tracks
        expected += sum(index >= story.start for index in story.route(track))
    assert page.locator(".rb-stage").evaluate(WALK) == [expected, []]
    assert page.locator("select").count() == 0


@pytest.mark.parametrize("name", [name for name in AWKWARD if name.startswith("markup")])
def test_labels_stay_text(offline, tmp_path, name):
    rb.explore(AWKWARD[name]()).save_html(tmp_path / "view.html")
    page = offline(tmp_path / "view.html")
    expect(page.locator(".rb-scene")).to_contain_text(MARKUP[0][:8])
    page.evaluate(
        """() => new MutationObserver(changes => changes.forEach(({ target }) => {
            const alive = "img[src=x], :is(b, i):not(.rb-tiles > *, .rb-strips > * > *)";
            if (target.querySelector?.(alive)) console.error("markup came alive");
        })).observe(document.body, { childList: true, subtree: true })"""
    )
    assert page.locator(".rb-stage").evaluate(WALK)[0] > 1


def test_the_saved_3d_view_turns_by_touch_and_goes_edge_on(offline, tmp_path):
    rb.explore([[1, 2, 3, 4], [3, 4, 5, 6], [5, 6, 7, 8]]).save_html(tmp_path / "view.html")
    page = offline(tmp_path / "view.html")
    point, box = page.locator(".rb-dot").first, page.locator(".rb-turntable").bounding_box()
    before, device = point.get_attribute("transform"), page.context.new_cdp_session(page)
    for kind, shift in (
        ("touchStart", 100),
        ("touchMove", 160),
        ("touchMove", 200),
        ("touchEnd", None),
    ):
        touches = [{"x": box["x"] + shift, "y": box["y"] + 30}] if shift else []
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
    expect(point).not_to_have_attribute("transform", before)
    page.get_by_text("Edge-on").click()
    page.wait_for_function(
        """() => {
            const spots = [...document.querySelectorAll(".rb-dot")].map(dot => dot.getCTM());
            const [a, z] = [spots[0], spots.at(-1)];
            const off = (p) => (p.e - a.e) * (z.f - a.f) - (p.f - a.f) * (z.e - a.e);
            return spots.every(p => Math.abs(off(p)) < 0.5 * Math.hypot(z.e - a.e, z.f - a.f));
        }"""
    )
    page.get_by_text("Fitted surface").click()
    expect(page.locator(".rb-mesh")).not_to_have_attribute("d", "")


def test_marks_that_need_python_are_off_in_a_saved_view(offline, tmp_path):
    rb.explore(rb.replace_outliers(SMALL, [(1, 1)])).save_html(tmp_path / "view.html")
    page = offline(tmp_path / "view.html")
    page.locator('td[data-pick="2,2"]').click()
    expect(page.locator("td.m-picked")).to_have_text(["14"])
    expect(page.locator(".rb-notes")).to_contain_text("needs Jupyter")
    expect(page.locator(".rb-caption")).not_to_contain_text("Click")


def test_the_cutoff_moves_in_a_saved_view(offline, tmp_path):
    rb.explore(rb.flag_sample(SAMPLE), "Flag").save_html(tmp_path / "view.html")
    view = offline(tmp_path / "view.html").locator(".rb-view")
    for cutoff, words in (("1.45", "Nothing is exotic"), ("1.40", "exotic: 28 and −20")):
        set_slider(view, "Cut-off", cutoff)
        expect(view.locator(".rb-caption")).to_contain_text(words)
    tab(view, "Replace")
    scrub(view, 2)
    expect(view.locator(".rb-caption")).to_contain_text("28 becomes")


def test_a_report(offline, tmp_path, gold):
    gold.to_excel(tmp_path / "gold.xlsx", index=False)
    assert main(["report", str(tmp_path / "gold.xlsx"), "-o", str(tmp_path / "report.html")]) == 0
    page = offline(tmp_path / "report.html")
    assert (
        page.locator("body > img").evaluate_all("all => all.map(i => i.naturalWidth > 0)")
        == [True] * 2
    )
    view = page.locator(".rb-view").last
    scrub(view, -1)
    expect(cell(view, "0.0")).to_have_text("771")
    tab(view, "Result")
    expect(view).to_contain_text("8262")


@pytest.mark.parametrize(
    "options",
    [
        *(f"--rows {side} --columns {side}" for side in (3, 5, 7)),
        *(f"--topic {topic} --rows 7" for topic in ("flagging", "replacement", "lenth")),
    ],
)
def test_each_worksheet_prints_on_one_page(offline, tmp_path, options):
    assert main(["worksheet", str(tmp_path), "--students", "3", *options.split()]) == 0
    for path in tmp_path.glob("*.html"):
        for paper in ("A4", "Letter"):
            pages = re.findall(rb"/Type /Page\b", offline(path).pdf(format=paper))
            assert len(pages) == (1 if path.name.startswith("key") else 3)


def test_marks_are_set_against_the_rules_in_a_saved_view(offline, tmp_path):
    rb.explore(rb.compare_detectors(SMALL, [(1, 1)])).save_html(tmp_path / "view.html")
    page = offline(tmp_path / "view.html")
    page.locator('td[data-pick="2,2"]').click()
    page.get_by_role("button", name="Next").click()
    echoes = page.locator("[data-echo].m-picked")
    assert echoes.evaluate_all("all => all.map(each => each.dataset.echo)") == ["0,0", "2,2"]
    page.get_by_role("button", name="Clear the marks").click()
    expect(page.locator(".m-picked")).to_have_count(0)


def test_a_control_that_is_asked_for_by_name_moves_in_a_saved_view(offline, tmp_path):
    doubling = rb.nonadditivity([[1, 2, 4], [2, 4, 8], [4, 8, 16]])
    rb.explore(doubling, controls=["power"]).save_html(tmp_path / "view.html")
    view = offline(tmp_path / "view.html").locator(".rb-view")
    expect(view).to_contain_text("slope 1.00")
    set_slider(view, "Power", "0.00")
    expect(view).to_contain_text("slope 0.00")


@pytest.mark.parametrize(("controls", "is_by_fiber"), [([], False), (["pace"], True)])
def test_with_no_choice_of_pace_a_polish_goes_by_sweeps(offline, tmp_path, controls, is_by_fiber):
    sweep = rb.polish([[7, 3, 9], [10, 5, 14], [25, 9, 15]])
    rb.explore(sweep, controls=controls).save_html(tmp_path / "view.html")
    page = offline(tmp_path / "view.html")
    page.get_by_role("button", name="Next").click()
    opening = "Row 1, in order" if is_by_fiber else "Find the median of each row: 7, 10 and 15."
    expect(page.locator(".rb-caption")).to_contain_text(opening)


def test_the_saved_game_scores_as_python_does_and_survives_a_reload(offline, tmp_path):
    view = rb.outlier_game(seed=1, rules=["half-normal", "median-polish", "z", "fences"])
    view.save_html(tmp_path / "game.html")
    page, game = offline(tmp_path / "game.html"), view.result
    for number in range(10):
        planted = game.puzzle[1]
        picks = [planted, [], [*planted[1:], (4, 0)], [(4, 0), (3, 5)]][number % 4]
        picks = sorted(set(picks))
        for row, column in picks:
            page.locator(f'td[data-pick="{row},{column}"]').click()
        page.get_by_role("button", name="Reveal").click()
        game = game.revealed(picks)
        story = round_story(game)
        expect(page.locator(".rb-heading")).to_have_text(story.frames[0].heading)
        expect(page.locator(".rb-caption")).to_have_text(story.frames[0].caption)
        panels = {panel.key: panel for panel in story.scene.panels()}
        for key, selector, skipped in (("you", "i", 0), ("scores", "td", 1)):
            texts = [each.text for row in panels[key].rows[skipped:] for each in row[skipped:]]
            shown = page.locator(f'[data-panel="{key}"] {selector}').all_text_contents()
            assert shown[skipped:] == texts
        game = game.next(game.planting)
        if number == 3:
            page.reload()
        else:
            page.locator(".rb-main-action").click()
    expect(page.locator(".rb-heading")).to_have_text("Round 1")
