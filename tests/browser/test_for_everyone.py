"""Every page of every view: axe-core in both themes, and a phone."""

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.browser.harness import PHONE, cell, command, ready, run_all, scrub, tab
from tests.results import ORDINARY

REWRITE_THE_CELL = """source => {
    jupyterapp.shell.currentWidget.content.model.cells.get(0).sharedModel.setSource(source);
}"""
# JupyterLab's own dark theme, in a style sheet that can be switched on and off at once.
ADD_THE_DARK_THEME = """async () => {
    const response = await fetch("/lab/api/themes/@jupyterlab/theme-dark-extension/index.css");
    const sheet = new CSSStyleSheet();
    await sheet.replace(await response.text());
    window.darken = (dark) => {
        document.adoptedStyleSheets = dark ? [sheet] : [];
        document.body.dataset.jpThemeLight = !dark;
    };
}"""
REDNESS = "view => Number(getComputedStyle(view).color.match(/\\d+/)[0])"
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


def notebook_for_views(lab, root, **options):
    preamble = f"import sys\nsys.path.insert(0, {str(root)!r})\nfrom tests.results import *"
    return lab.run(preamble, reduced_motion="reduce", **options)


def show_only(page, name):
    """One view at a time, since each run of axe reads the whole document."""
    command(page, "notebook:clear-all-cell-outputs")
    expect(page.locator(".rb-view")).to_have_count(0)
    page.evaluate(REWRITE_THE_CELL, f"rb.explore(ORDINARY[{name!r}]())")
    run_all(page)
    return ready(page.locator(".rb-view"))


def test_axe_finds_nothing_serious_in_either_theme(lab, pytestconfig):
    page = notebook_for_views(lab, pytestconfig.rootpath, own_tab=True)
    page.evaluate(AXE_SCRIPT)
    page.evaluate(ADD_THE_DARK_THEME)
    faults = []

    def check(view, *where):
        for dark in (False, True):
            page.evaluate("dark => darken(dark)", dark)
            assert (view.evaluate(REDNESS) > 128) == dark
            rules = ["color-contrast"] if dark else None  # a theme changes nothing else
            faults.extend((dark, *where, fault) for fault in view.evaluate(SERIOUS, rules))

    for name in ORDINARY:
        view = show_only(page, name)
        for where in pages_of(view):
            check(view, name, *where)
        if name == "game":
            view.get_by_role("button", name="Reveal").click()
            check(ready(view), "the reveal")
        if name == "robust":
            tab(view, "Replace")
            view.locator(".rb-turn").click()
            view.locator('[data-tiles="7"]').click()
            check(view, "a question beside an enlarged subtable")
    assert faults == []

    view.locator(".rb-settings").evaluate("bar => bar.innerHTML = '<input type=range>'")
    assert view.evaluate(SERIOUS)[0].startswith("label")  # axe does look


def test_every_view_fits_a_phone_and_works_by_touch(lab, pytestconfig):
    page = notebook_for_views(lab, pytestconfig.rootpath, **PHONE)
    faults = []
    for name in ORDINARY:
        view = show_only(page, name)
        for where in pages_of(view):
            faults += [(name, *where, fault) for fault in view.evaluate(AWKWARD_ON_A_PHONE)]
    assert faults == []

    game = show_only(page, "game")
    game.locator('td[data-pick="0,0"]').tap()
    game.get_by_role("button", name="Reveal").tap()
    expect(game.locator(".rb-caption")).to_contain_text("1 hit")
    polish = show_only(page, "polish")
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
