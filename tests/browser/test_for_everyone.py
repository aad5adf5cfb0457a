"""Every page of every view: axe-core in both themes, and a phone."""

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.browser.harness import PHONE, cell, ready, scrub, set_theme, tab
from tests.results import ORDINARY

SOURCES = ["from tests.results import *", *(f"rb.explore(ORDINARY[{n!r}]())" for n in ORDINARY)]
SERIOUS = """async (view, runOnly) => {
    const options = { resultTypes: ["violations"], ...(runOnly && { runOnly }) };
    const { violations } = await axe.run(view, options);
    return violations
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 160)} ${nodes[0].failureSummary}`);
}"""
# What sticks out of the view, and the controls that are too small for a finger.
AWKWARD_ON_A_PHONE = """view => {
    const edge = view.getBoundingClientRect().right + 1;
    const shown = (query) => [...view.querySelectorAll(query)].filter(e => e.checkVisibility());
    const controls = shown("button, select, input");
    const wide = [...controls, ...shown(".rb-slot, .rb-chart")]
        .filter(element => element.getBoundingClientRect().right > edge);
    const small = controls.filter(element => element.getBoundingClientRect().height < 39);
    return [...wide, ...small].map(element => element.outerHTML.slice(0, 100));
}"""


def pages_of(view):
    """Open each page in turn, part-way through its steps, and give its name."""
    for name in view.locator(".rb-tab").all_inner_texts() or [None]:
        tab(view, name)
        for part in view.locator(".rb-part").all_inner_texts() or [None]:
            tab(view, None, part)
            if view.locator(".rb-scrub").is_visible():
                scrub(view, 2 * int(view.locator(".rb-scrub").get_attribute("max")) // 3)
            yield name, part


def every_view(lab, root, **options):
    preamble = f"import sys\nsys.path.insert(0, {str(root)!r})"
    page = lab.run(preamble, *SOURCES, reduced_motion="reduce", **options)
    expect(page.locator(".rb-stage")).to_have_count(len(ORDINARY))
    return page, dict(zip(ORDINARY, map(ready, page.locator(".rb-view").all()), strict=True))


def test_axe_finds_nothing_serious_in_either_theme(lab, pytestconfig):
    page, views = every_view(lab, pytestconfig.rootpath)
    page.evaluate(AXE_SCRIPT)
    faults = []

    def check(view, dark, *where):
        rules = ["color-contrast"] if dark else None  # a theme changes nothing else
        faults.extend((dark, *where, fault) for fault in view.evaluate(SERIOUS, rules))

    for dark in (False, True):
        set_theme(page, dark)
        for name, view in views.items():
            for where in pages_of(view):
                check(view, dark, name, *where)
        views["game"].get_by_role("button", name="Reveal").click()
        check(ready(views["game"]), dark, "the reveal")
        views["game"].get_by_role("button", name="Next round").click()
        tab(views["robust"], "Replace")
        toggles = [views["robust"].locator(each) for each in (".rb-turn", '[data-tiles="7"]')]
        for toggle in toggles:
            toggle.click()
        check(views["robust"], dark, "a question beside an enlarged subtable")
        for toggle in toggles:
            toggle.click()
    assert faults == []

    views["game"].locator(".rb-settings").evaluate("bar => bar.innerHTML = '<input type=range>'")
    assert views["game"].evaluate(SERIOUS)[0].startswith("label")  # axe does look


def test_every_view_fits_a_phone_and_works_by_touch(lab, pytestconfig):
    page, views = every_view(lab, pytestconfig.rootpath, **PHONE)
    faults = [
        (name, *where, fault)
        for name, view in views.items()
        for where in pages_of(view)
        for fault in view.evaluate(AWKWARD_ON_A_PHONE)
    ]
    assert faults == []

    views["game"].locator('td[data-pick="0,0"]').tap()
    views["game"].get_by_role("button", name="Reveal").tap()
    expect(views["game"].locator(".rb-caption")).to_contain_text("1 hit")
    polish = views["polish"]
    tab(polish, "Beside the mean")
    dot, finger = polish.locator('[data-at="3.0"]'), page.context.new_cdp_session(page)
    dot.evaluate("dot => dot.scrollIntoView({ block: 'center' })")
    box = dot.bounding_box()
    for kind, shift in (
        ("touchStart", 0),
        ("touchMove", -30),
        ("touchMove", -60),
        ("touchEnd", None),
    ):
        at = {"x": box["x"] + box["width"] / 2 + (shift or 0), "y": box["y"] + box["height"] / 2}
        finger.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [] if shift is None else [at]}
        )
    expect(cell(polish, "3.0")).not_to_have_text("14")
