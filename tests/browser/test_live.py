"""Every lesson and an upload in JupyterLite, with no other host in reach. It takes ten minutes."""

import os
import re

import nbformat
import pytest
from playwright.sync_api import expect

import robeda_nb as rb
from robeda_nb.cli import main
from robeda_nb.course.launch import WORKBENCH, notebook_folder
from robeda_nb.course.questions import bank
from tests.browser.answering import give_the_right_answer
from tests.browser.harness import CHROMIUM, LAPTOP, command, ready
from tests.browser.lite import NO_OTHER_HOST, PYODIDE, expose_the_app, hosting, open_live

pytestmark = pytest.mark.skipif(
    not os.environ.get(PYODIDE), reason=f"Set {PYODIDE} to a folder of Pyodide 0.27 to run this."
)


@pytest.fixture(scope="module")
def live(browser, tmp_path_factory):
    """Run a notebook of a site that stands in a subfolder of its host, as most will."""
    host = tmp_path_factory.mktemp("host")
    assert main(["site", str(host / "course"), "--live", "--pyodide", os.environ[PYODIDE]]) == 0
    expose_the_app(host / "course")
    cut_off = browser.browser_type.launch(executable_path=CHROMIUM, args=NO_OTHER_HOST)
    page, errors = cut_off.new_page(viewport=LAPTOP), []
    page.on("dialog", lambda dialog: dialog.accept())
    page.on("pageerror", lambda error: errors.append(str(error)))

    def run(name):
        open_live(page, f"{address}/course", name)
        assert command(page, "notebook:run-all-cells"), page.inner_text(".jp-Notebook")
        return page

    with hosting(host) as (address, _):
        yield run
        cut_off.close()
    assert errors == []


def words_of(cells):
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    texts = (output.get("text") or output["data"].get("text/plain", "") for output in outputs)
    texts = map("".join, texts)
    return " ".join(text for text in texts if not text.startswith("robeda-nb:")).split()  # a bar


@pytest.mark.parametrize("lesson", bank.by_lesson())
def test_a_lesson_prints_what_it_does_in_jupyter_and_its_views_are_alive(live, lesson):
    page, stored = live(f"{lesson}.ipynb"), nbformat.read(notebook_folder() / f"{lesson}.ipynb", 4)
    cells = page.evaluate("jupyterapp.shell.currentWidget.context.model.toJSON().cells")
    assert words_of(cells) == words_of(stored.cells)
    code = "".join(cell.source for cell in stored.cells if cell.cell_type == "code")
    views = re.findall(r"rb\.(?:explore|look|outlier_game)\(", code)
    expect(page.locator(".rb-stage[data-state=ready]")).to_have_count(len(views))
    first = next(iter(bank.by_lesson()[lesson]))
    expect(give_the_right_answer(page, first)).to_have_attribute("data-state", "right")


def test_a_game_that_is_played_there_is_marked_here(live, tmp_path):
    page = live("17-eye-against-algorithm.ipynb")
    game = page.locator(".rb-view").filter(has_text="Round 1").first
    game.locator('td[data-pick="0,2"]').click()
    ready(game).get_by_role("button", name="Reveal").click()
    expect(game).to_contain_text("1 hit")
    page.get_by_label("Your name").fill("Ada")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download my answers").click()
    download.value.save_as(tmp_path / "ada.json")
    marks = rb.marks(tmp_path)
    assert marks.problems.empty
    assert marks.students.loc["Ada", ["hits", "misses"]].tolist() == [1, 2]


def test_an_upload_and_a_download(live, tmp_path, gold, pytestconfig):
    page = live(WORKBENCH)
    bench, chooser = page.locator(".rb-bench"), page.locator(".rb-bench input[type=file]")
    gold.to_excel(tmp_path / "gold.xlsx", index=False)
    chooser.set_input_files(tmp_path / "gold.xlsx")
    expect(bench).to_contain_text("The columns of gold.xlsx", timeout=90_000)
    expect(bench.locator(".rb-prose")).to_contain_text("depends on", timeout=90_000)
    for label in ("Download Report", "Download Excel"):
        with page.expect_download(timeout=180_000) as download:
            page.get_by_role("button", name=label).click()
        assert download.value.path().stat().st_size > 10_000
    chooser.set_input_files(pytestconfig.rootpath / "tests/reading/formats/trial.xls")
    expect(bench).to_contain_text("Save it as .xlsx or .csv")
