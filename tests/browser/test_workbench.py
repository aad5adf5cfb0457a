"""A messy file reaches the right ANOVA, in JupyterLab and in the app."""

import sys

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.harness import command, free_port, lab_options, new_page, serving
from tests.reading.test_files import FILES

STOP_THE_CLOCK = "() => { const now = performance.now(); performance.now = () => now; }"


@pytest.fixture
def messy(tmp_path, gold):
    rows = gold["hardness"].to_numpy().reshape(15, 8)
    lines = [
        "Härte der Füllungen",
        "",
        "dentist;method;" + ";".join(f"G{i}" for i in range(1, 9)) + ";Total",
    ]
    for i, row in enumerate(rows):
        numbers = ";".join(f" {value:_},0".replace("_", ".") for value in [*row, row.sum()])
        lines.append(f"{'' if i % 3 else i // 3 + 1};{i % 3 + 1};{numbers}")
    path = tmp_path / "fillings.csv"
    path.write_bytes("\r\n".join([*lines, "", "Source: Xhonga (1971)"]).encode("utf-16"))
    return path


def upload(page, path):
    page.locator("input[type=file]").last.set_input_files(path)
    expect(page.locator(".rb-source")).to_contain_text(path.name)


def drop(page, path):
    """Drag a file from the desktop on to the workbench."""
    transfer = page.evaluate_handle(
        """([name, text]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [path.name, path.read_text()],
    )
    for kind in ("dragover", "drop"):
        page.locator(".rb-bench textarea").dispatch_event(kind, {"dataTransfer": transfer})
    expect(page.locator(".rb-source")).to_contain_text(path.name)


def expect_on_the_first_screen(page):
    for part in (".rb-main .rb-prose", ".rb-main .rb-chart", ".rb-menus"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)


def analyse(page, messy):
    upload(page, messy)
    expect(page.locator(".rb-as-read")).to_contain_text('the column "Total"')
    expect(page.locator(".rb-main .rb-chart")).to_be_in_viewport(ratio=0.99)
    page.get_by_role("button", name="Robust ANOVA").click()
    expect(page.get_by_text("Exotic effects: method 3 is low by 67.6")).to_be_visible()
    page.get_by_role("button", name="with its working").click()
    expect(page.locator("[data-panel=table] tr").nth(4)).to_have_text("dentist:method83293042182")
    with page.expect_download() as download:
        page.get_by_role("button", name="This analysis for Excel").click()
    download.value.save_as(saved := messy.with_name(download.value.suggested_filename))
    assert load_workbook(saved).worksheets[0]["D2"].value == pytest.approx(6977.8, abs=0.05)


def test_in_lab(lab, messy):
    page = lab.run("import robeda_nb as rb\nrb.workbench()")
    expect(page.locator(".rb-upload")).to_be_visible()
    analyse(page, messy)

    polish = page.get_by_role("button", name="Polish", exact=True)
    polish.evaluate("button => button.scrollIntoView({block: 'center'})")
    before = polish.bounding_box()["y"]
    polish.click()
    expect(page.locator(".rb-stepper .rb-next")).to_be_visible()
    expect(page.locator(".rb-stepper [data-panel=table]")).to_have_count(0)
    assert polish.bounding_box()["y"] == pytest.approx(before, abs=5)

    for megabytes, message in ((21, "large.csv is too large"), (12, "not text")):
        messy.with_name("large.csv").write_bytes(b"\x01" * megabytes * 10**6)
        page.locator("input[type=file]").last.set_input_files(messy.with_name("large.csv"))
        expect(page.locator(".rb-error:not(:empty)")).to_contain_text(message)


def test_drop_a_file_answer_its_question_and_change_a_role(lab):
    page = lab.run("import robeda_nb as rb\nrb.workbench()")
    expect(page.locator(".rb-upload")).to_be_visible()
    drop(page, FILES / "field_coordinates.csv")
    expect(page.locator(".rb-prose")).to_contain_text(
        "the effect of feed on crop depends on variety"
    )
    expect_on_the_first_screen(page)

    drop(page, FILES / "two_responses.csv")
    page.get_by_role("button", name="Analyse mass").click()
    expect(page.locator(".rb-main .rb-words")).to_contain_text("values of mass")
    page.locator(".rb-menus").get_by_label("height").select_option("response")
    expect(page.locator(".rb-main .rb-words")).to_contain_text("values of height")
    expect(page.locator(".rb-menus").get_by_label("mass")).to_have_value("other measurement")
    expect_on_the_first_screen(page)
    assert not page.errors


def test_the_cell_can_be_cleared_just_as_a_file_is_read(lab):
    page = lab.run("import robeda_nb as rb\nrb.workbench()")
    expect(page.locator(".rb-upload")).to_be_visible()
    page.evaluate(STOP_THE_CLOCK)  # so that it is still waiting for the answer to settle
    drop(page, FILES / "field_coordinates.csv")
    expect(page.locator(".rb-prose")).to_be_visible()
    command(page, "notebook:clear-all-cell-outputs")
    expect(page.locator(".rb-bench")).to_have_count(0)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    page.evaluate("delete performance.now")
    assert not page.errors


def test_in_the_app(browser, messy, tmp_path):
    port = free_port()
    start = [sys.executable, "-m", "robeda_nb", "app", "--no-browser", f"--port={port}"]
    with serving(start, tmp_path, port) as address:
        page = new_page(browser, address)
        page.goto(address)
        expect(page.locator(".rb-upload")).to_be_visible(timeout=60_000)
        assert "import robeda_nb" not in page.inner_text("body")
        assert "Run All" not in page.inner_text("body")
        analyse(page, messy)
        assert page.blocked == []
        page.context.close()


def test_the_command_opens_lab_on_the_first_lesson(browser, tmp_path):
    port = free_port()
    start = [sys.executable, "-m", "robeda_nb", *lab_options(port, "trial")]
    with serving(start, tmp_path, port) as address:
        page = new_page(browser, address)
        page.goto(f"{address}/?token=trial")
        expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here", timeout=60_000)
        expect(page.locator(".jp-OutputArea img").first).to_be_attached()
        page.context.close()
    assert (tmp_path / "robeda-lessons/glossary.ipynb").exists()
