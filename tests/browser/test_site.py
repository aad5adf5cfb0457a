"""The static site on a phone with no network, from the first question to the marks."""

import gzip
import json
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

import robeda_nb as rb
from robeda_nb.cli import main
from robeda_nb.course.launch import notebook_folder, notebooks
from robeda_nb.course.questions import bank
from tests.browser.answering import give, give_the_right_answer
from tests.browser.harness import PHONE, new_page, set_slider, tab
from tests.browser.test_for_everyone import SERIOUS

# A point in a plot is left out, since each also has a cell or a slider.
TOO_SMALL = """() => [...document.querySelectorAll(
        "a, button, select, summary, input, .rb-picks td[data-pick], .rb-ask [data-pick]")]
    .map(target => target.closest("label") ?? target)
    .filter(target => target.checkVisibility())
    .filter(target => {
        const { width, height } = target.getBoundingClientRect();
        return Math.min(width, height) < 39.5;
    })
    .map(target => target.outerHTML.slice(0, 120))"""
RIGHT_EDGE = "element => element.getBoundingClientRect().right"
CONTROLS = "button, .rb-settings label > span:first-child"
POINTED_TO = r"\b(?:[Pp]ress|[Ss]lide|[Tt]ick|[Oo]pen)(?: the)? ([A-Z][a-z-]+|cut-off|power)"
NEEDS_A_KERNEL = r"Shift|grey box|[Rr]un (?:the|this) cell|three dots|Type in a cell"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    assert main(["site", str(folder), "--live"]) == 0
    return folder


@pytest.fixture
def phone(browser, site):
    """Each call gives another student's phone."""
    pages = []

    def take(name):
        pages.append(new_page(browser, "file:", reduced_motion="reduce", **PHONE))
        pages[-1].goto((site / name).as_uri())
        return pages[-1]

    yield take
    for page in pages:
        page.context.close()
        assert page.blocked + page.errors == []


def check_the_fit(page):
    assert page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [375, 375]
    assert page.evaluate(TOO_SMALL) == []
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    expect(page.locator(".rb-source:visible")).to_have_count(0)


@pytest.mark.parametrize("lesson", bank.by_lesson())
def test_a_lesson_takes_every_answer_and_points_to_no_absent_control(site, phone, lesson, tmp_path):
    assert len(gzip.compress((site / f"{lesson}.html").read_bytes())) <= 10**6
    page = phone(f"{lesson}.html")
    source = (notebook_folder() / f"{lesson}.ipynb").read_text(encoding="utf-8")
    names = dict.fromkeys(re.findall(r'rb\.ask\(\s*\\"([\w-]+)', source))
    expect(page.locator(".rb-ask[data-state]")).to_have_count(len(bank.by_lesson()[lesson]))
    expect(page.locator(".rb-held:visible")).to_have_count(0)
    for name in names:
        expect(give_the_right_answer(page, name)).to_have_attribute("data-state", "right")
    expect(page.locator(".rb-stage:visible")).to_have_count(page.locator(".rb-saved").count())
    check_the_fit(page)
    words = page.inner_text("main")
    controls = page.locator(CONTROLS).locator("visible=true").all_inner_texts()
    present = {word.casefold() for text in controls for word in text.split()}
    assert {name.casefold() for name in re.findall(POINTED_TO, words)} <= present
    assert not re.findall(NEEDS_A_KERNEL, words)

    page.get_by_label("Your name").fill("Ada")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download my answers").tap()
    download.value.save_as(tmp_path / "ada.json")
    assert rb.marks(tmp_path).questions["right first time"].to_dict() == dict.fromkeys(names, 1)


def test_the_other_pages_fit_and_every_link_leads_somewhere(site, phone):
    page = phone("index.html")
    for path in [site / "index.html", site / "glossary.html", *site.glob("papers/*.html")]:
        page.goto(path.as_uri())
        check_the_fit(page)
    for path in [*site.glob("*.html"), *site.glob("papers/*.html")]:
        links = re.findall(r'<a href="(?!https?:)([^"#?]+)', path.read_text(encoding="utf-8"))
        assert links and all((path.parent / link).exists() for link in links), path


def test_finding_ones_way(phone):
    page = phone("index.html")
    page.get_by_role("link", name="3. What does noise look like?").tap()
    page.locator("[rel=next]").tap()
    expect(page.locator("h1")).to_have_text("4. How far is too far?")
    page.get_by_label("Code").check()
    expect(page.locator(".rb-source").first).to_contain_text("darwin =")
    expect(page.locator(".rb-source").first).to_be_visible()
    page.get_by_role("button", name="noise", exact=True).tap()  # a term of an earlier lesson
    expect(page.locator(".rb-meaning:visible")).to_contain_text("The scatter that chance")
    page.evaluate(AXE_SCRIPT)
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        assert page.locator("body").evaluate(SERIOUS) == []
    page.get_by_role("link", name="All the terms").tap()
    expect(page.locator("h1")).to_have_text("Glossary")


def test_the_cutoff_moves(phone):
    page = phone("15-the-whole-story.html")
    for name in ("robust-cost", "robust-cutoff"):
        give_the_right_answer(page, name)
    view = page.locator(".rb-held .rb-view").last
    expect(view).to_contain_text("Exotic effects on hardness: method 3")
    set_slider(view, "Cut-off", "2.0")
    expect(view).not_to_contain_text("Exotic effects")


def test_three_students_hand_in_and_the_teacher_sees_their_work(site, phone, offline, tmp_path):
    """Ada picks the three outliers of round 1. The median is 11, and the whole table spoils."""
    whole, nothing = "It will spoil the whole table", "Nothing: they stay small"
    students = {
        "Ada Ó": (["11"], whole, ["0,2", "2,3", "2,4"]),
        "=Ben": (["16", "22/2"], nothing, ["0,2", "4,5"]),
        "<b>Cat": (["16,0"], nothing, []),
    }
    for name, (tries, guess, picks) in students.items():
        page = phone("01-start-here.html")
        median, prediction = (
            page.locator(".rb-ask").filter(has_text=bank.entries()[each]["question"])
            for each in ("start-median", "start-means")
        )
        for typed in tries:
            give(median, typed)
        give(prediction, guess)
        page.goto((site / "17-eye-against-algorithm.html").as_uri())
        game = page.locator(".rb-saved").filter(has_text="Round 1").first
        for key in picks:
            game.locator(f'td[data-pick="{key}"]').tap()
        last, room = game.locator('td[data-pick="4,5"]'), game.locator(".rb-scrolls")
        assert last.evaluate(RIGHT_EDGE) <= room.evaluate(RIGHT_EDGE) + 1
        game.get_by_role("button", name="Reveal").tap()
        check_the_fit(page)
        page.get_by_role("button", name="Download my answers").tap()
        expect(page.locator("[data-hand-in]")).to_contain_text("Type your name first")
        expect(page.locator("[data-hand-in]")).to_contain_text("2 answers and 1 round")
        page.get_by_label("Your name").fill(name)
        with page.expect_download() as download:
            page.get_by_role("button", name="Download my answers").tap()
        download.value.save_as(tmp_path / "in" / download.value.suggested_filename)
    assert max(path.stat().st_size for path in tmp_path.glob("in/*.json")) < 1000

    for output in ("marks.xlsx", "class.html"):
        assert main(["marks", str(tmp_path / "in"), "-o", str(tmp_path / output)]) == 0
    rows = openpyxl.load_workbook(tmp_path / "marks.xlsx")["Students"].values
    assert {name: totals[:9] for name, *totals in list(rows)[1:]} == {
        "Ada Ó": [1, 1, 1, 1, 1, 1, 3, 0, 0],
        "=Ben": [1, 0, 1, 1, 0, 1, 1, 2, 1],
        "<b>Cat": [1, 0, 0, 1, 0, 1, 0, 3, 0],
    }
    view = offline(tmp_path / "class.html").locator(".rb-view")
    counts = view.get_by_role("grid", name="How many of 3 picked").locator("td")
    assert "".join(counts.all_text_contents()) == "··2" + "·" * 12 + "11" + "·" * 12 + "1"
    expect(view).to_contain_text("Of 3, 1 found them all, and 1 accused a good value")
    tab(view, "Scores")
    expect(view.locator("tr", has_text="the class").locator("td")).to_have_text(["44", "0.33", "2"])
    tab(view, "Predictions")
    expect(view).to_contain_text("1 of 3 were right")
    expect(view.locator(".r-plain > text")).to_have_text(["2", "0", "1"])


def test_the_live_build_has_the_same_notebooks_and_wheels_that_are_enough(site, tmp_path):
    for path in notebooks():
        copy = site / "live/files" / path.relative_to(notebook_folder())
        assert copy.read_bytes() == path.read_bytes()
    config = json.loads((site / "live/jupyter-lite.json").read_text())["jupyter-config-data"]
    extensions = {each["name"] for each in config["federated_extensions"]}
    assert {"anywidget", "@jupyter-widgets/jupyterlab-manager"} < extensions
    (kernel,) = config["litePluginSettings"].values()
    assert "pyodideUrl" not in kernel
    worker = site / "live/extensions/@jupyterlite/pyodide-kernel-extension/static"
    for wheel in (each for each in kernel["loadPyodideOptions"]["packages"] if "/" in each):
        with zipfile.ZipFile(worker / wheel) as packed:
            assert not [name for name in packed.namelist() if name.endswith((".so", "url.json"))]
            packed.extractall(tmp_path)
    # Pyodide has none of these, and the rest must come from the wheels.
    code = f"""
import sys
sys.modules |= dict.fromkeys(["lzma", "nbformat", "nbconvert", "voila", "jupyterlab", "pyreadstat"])
import anywidget, formulaic, openpyxl, psygnal, robeda_nb as rb
rb.ask("start-means", then=rb.explore(rb.findings(rb.datasets.load("rice"), "grain ~ treatment")))
rb.workbench(), rb.hand_in()
assert all(m.__file__.startswith({str(tmp_path)!r}) for m in (anywidget, formulaic, psygnal, rb))
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
