"""A view is never dead, and leaves Jupyter its keys."""

import nbformat
from playwright.sync_api import expect

from tests.browser.harness import command, ready, set_slider, tab

POLISH = "import robeda_nb as rb\nrb.explore(rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]]))"
SAMPLE = """
import robeda_nb as rb
view = rb.explore(rb.flag_sample([3, 4, 5, 6, 7, 5, 13]), "Flag")
view
"""
# A browser so busy that a view's modules take three seconds to load.
SLOW_TO_LOAD = """
from robeda_nb.widgets.view import Stage
step = "const module = await import("
assert step in Stage._esm
Stage._esm = Stage._esm.replace(step, "await new Promise((go) => setTimeout(go, 3000));" + step)
"""
# Python will not answer until the file "go" is there.
HELD_UP = """
import os, time, robeda_nb as rb
view = rb.explore(rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]]))
answer = view._answer

def slowly(request):
    while not os.path.exists("go"):
        time.sleep(0.02)
    answer(request)

view._answer = slowly
view
"""
SESSION = "jupyterapp.shell.currentWidget.sessionContext"


def test_a_reopened_notebook_shows_the_picture_and_says_how_to_wake_it(lab):
    page = lab.run(POLISH)
    ready(page.locator(".rb-view"))
    expect(page.locator(".rb-asleep")).to_be_hidden()
    command(page, "docmanager:save")
    name = page.evaluate(f"{SESSION}.path")
    lab.tidy()

    page = lab.open(name, run=False, own_tab=True)
    expect(page.get_by_text("model not found")).to_be_attached()
    expect(page.get_by_text("model not found")).to_be_hidden()
    expect(page.get_by_role("img", name="Median polish, rows first")).to_be_visible()
    expect(page.get_by_text("To wake it, run the cells")).to_be_visible()
    command(page, "notebook:run-all-cells")
    ready(page.locator(".rb-view"))
    expect(page.locator(".rb-asleep")).to_be_hidden()


def test_a_view_says_when_it_waits_and_lights_a_tab_only_with_its_page(lab):
    view = ready(lab.run(HELD_UP).locator(".rb-view"))
    wanted = view.get_by_role("button", name="Two orders")
    wanted.click()
    expect(view.get_by_role("status")).to_have_text("Waiting for Python…")
    expect(wanted).to_have_attribute("aria-pressed", "false")
    (lab.folder / "go").touch()
    expect(ready(view).get_by_role("status")).to_be_empty()
    expect(wanted).to_have_attribute("aria-pressed", "true")
    (lab.folder / "go").unlink()


def test_after_a_restart_a_view_says_so_and_does_what_it_still_can(lab):
    page = lab.run(SAMPLE, "rb.workbench()")
    view = page.locator(".rb-view").first
    expect(view.locator(".rb-stage")).to_have_attribute("data-ahead", "")
    expect(page.locator(".rb-upload")).to_be_visible()
    page.evaluate(f"{SESSION}.session.kernel.restart()")
    expect(view.get_by_role("status")).to_contain_text("Python has stopped")
    expect(page.locator(".rb-bench")).to_contain_text("Python has stopped")
    view.get_by_role("button", name="Replace").click()
    expect(view.get_by_role("button", name="Flag")).to_have_attribute("aria-pressed", "true")
    view.get_by_role("slider", name="Cut-off").press("End")
    expect(view.locator(".rb-heading")).to_have_text("The cut-off, 4")


def test_python_follows_a_cutoff_that_was_sent_ahead(lab):
    page = lab.run(SAMPLE)
    view = page.locator(".rb-view")
    expect(view.locator(".rb-stage")).to_have_attribute("data-ahead", "")
    set_slider(view, "Cut-off", "3.00")
    expect(view.locator(".rb-heading")).to_have_text("The cut-off, 3")
    tab(view, "Replace")
    expect(view.locator(".rb-caption")).to_contain_text("Nothing is exotic at this cut-off")
    expect(view.get_by_role("slider", name="Cut-off")).to_have_attribute("aria-valuetext", "3.00")


def test_jupyters_shortcuts_work_from_inside_a_view(lab):
    page = lab.run(POLISH, "1 + 1")
    view = ready(page.locator(".rb-view"))
    view.locator(".rb-next").click()
    page.keyboard.press("ArrowRight")
    expect(view.locator(".rb-count")).to_contain_text("3 /")

    page.evaluate(
        """() => {
            window.saved = new Promise(done => jupyterapp.shell.currentWidget.context.saveState
                .connect((_, state) => state === "completed" && done()));
        }"""
    )
    page.keyboard.press("Control+s")
    page.evaluate("saved")
    notebook = nbformat.read(lab.folder / page.evaluate(f"{SESSION}.path"), 4)
    assert notebook.cells[1].outputs[0].data["text/plain"] == "2"

    page.keyboard.press("Shift+Enter")
    expect(page.locator(".jp-InputPrompt").first).to_have_text("[3]:")
    expect(view.locator(".rb-count")).to_contain_text("1 /")


def test_a_table_is_one_tab_stop_and_keeps_the_arrow_keys(lab):
    page = lab.run("import robeda_nb as rb\nrb.outlier_game(controls=[])", "1 + 1")
    view = ready(page.locator(".rb-view"))
    view.get_by_role("button", name="Reset").focus()
    page.keyboard.press("Tab")
    expect(view.get_by_role("gridcell", name="row 1, column 1:")).to_be_focused()
    for key in ["ArrowRight", *["ArrowDown"] * 6, "Enter"]:
        page.keyboard.press(key)
    chosen = ready(view).get_by_role("gridcell", name="row 5, column 2:")
    expect(chosen).to_be_focused()
    expect(chosen).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Tab")
    expect(view.locator("table :focus")).to_have_count(0)


def test_a_view_that_was_slow_to_load_still_hears_from_python(lab):
    view = ready(lab.run(SLOW_TO_LOAD, POLISH).locator(".rb-view"))
    tab(view, "Beside the mean")
    expect(view.locator(".rb-heading")).to_have_text("Mean beside median")
