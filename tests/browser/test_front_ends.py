"""Notebook 7, ipywidgets 7 in the classic notebook, a dark page of another kind, and Firefox."""

import contextlib
import json
import os
import secrets
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import nbformat
import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

import robeda_nb as rb
from robeda_nb.course.questions.shown import question_html
from robeda_nb.widgets.saved import document
from tests.browser.answering import give
from tests.browser.harness import IS_IDLE, command, free_port, new_page, ready, serving, set_slider
from tests.browser.test_for_everyone import SERIOUS
from tests.reading.test_files import FILES
from tests.results import SAMPLE

OLD_WIDGETS = Path(sys.prefix, "ipywidgets-7")  # put there by make
CLASSIC_IS_READY = """() => Boolean(
    window.Jupyter?.notebook?.kernel?.info_reply?.status
    && Jupyter.notebook.kernel.comm_manager.targets["jupyter.widget"])"""
CELLS = [
    f"import robeda_nb as rb\nrb.explore(rb.flag_sample({SAMPLE}), 'Flag')",
    "rb.ask('Half of 5?', 2.5, then=rb.explore(rb.polish([[1, 2], [3, 9]])))",
    "rb.workbench()",
    "import ipywidgets\nprint('ipywidgets', ipywidgets.__version__)",
]


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This needs {what}.")


@contextlib.contextmanager
def notebook_in(browser, folder, module, path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, folder / "trial.ipynb")
    port, token = free_port(), secrets.token_hex(16)
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    options += [f"--IdentityProvider.token={token}"]
    if module == "notebook":
        options += ["--JupyterNotebookApp.expose_app_in_browser=True"]
    with serving([sys.executable, "-m", module, *options], folder, port) as address:
        page = new_page(browser, address, viewport={"width": 1366, "height": 3000})
        page.goto(f"{address}/{path}/trial.ipynb?token={token}")
        yield page
        page.context.close()


def wait_for_old_widgets(page):
    """Wait until ipywidgets 7 has asked a new kernel for its widgets, and has been let down.

    It then draws every output again, which destroys any widget that is already on show. That is
    usually at once, but takes four seconds when the kernel's refusal does not reach it.
    """
    page.wait_for_function(CLASSIC_IS_READY, timeout=90_000)
    if not any(map(is_giving_up, page.console_messages())):
        page.wait_for_event("console", is_giving_up)


def is_giving_up(message):
    return "jupyter.widget.control" in message.text


def use_everything(page):
    view = ready(page.locator(".rb-view").first)
    view.get_by_role("button", name="Next").click()
    page.keyboard.press("ArrowRight")
    expect(view.locator(".rb-count")).to_contain_text("3 /")
    set_slider(view, "Cut-off", "1.40")
    expect(view.locator(".rb-caption")).to_contain_text("exotic: 28 and −20")
    view.get_by_role("button", name="Replace").click()  # this one needs Python
    expect(view.locator(".rb-heading")).to_contain_text("supplement")

    question, held = page.locator(".rb-ask"), page.locator(".rb-held .rb-stage")
    expect(held).to_be_attached()
    expect(held).to_be_hidden()
    give(question, 3)
    question.get_by_role("textbox").fill("")
    question.get_by_role("textbox").press_sequentially("2,5")  # 2 and 5 are also shortcuts
    page.keyboard.press("Enter")
    expect(question).to_have_attribute("data-state", "right")
    expect(held).to_be_visible()

    page.locator(".rb-bench input[type=file]").set_input_files(FILES / "field_coordinates.csv")
    expect(page.locator(".rb-bench .rb-prose")).to_contain_text("depends on variety")
    expect(page.get_by_text("How the file was read, and more")).to_be_visible()
    expect(page.locator(".rb-asleep:visible")).to_have_count(0)


def test_notebook_7(browser, tmp_path):
    with notebook_in(browser, tmp_path, "notebook", "notebooks") as page:
        page.wait_for_function(IS_IDLE, timeout=90_000)
        assert command(page, "notebook:run-all-cells")
        use_everything(page)


def test_ipywidgets_7_and_a_dark_theme_with_no_variables(browser, tmp_path, monkeypatch):
    if not OLD_WIDGETS.is_dir():
        lacking("ipywidgets 7, which make test installs")
    monkeypatch.setenv("PYTHONPATH", str(OLD_WIDGETS))
    monkeypatch.setenv("JUPYTER_PATH", str(OLD_WIDGETS / "share/jupyter"))
    with notebook_in(browser, tmp_path, "nbclassic", "nbclassic/notebooks") as page:
        wait_for_old_widgets(page)
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        expect(page.locator(".output_stdout").last).to_contain_text(
            "ipywidgets 7.7", timeout=90_000
        )
        use_everything(page)

        page.evaluate(AXE_SCRIPT)
        parts = [page.locator(".rb-view").first, page.locator(".rb-ask")]
        page.add_style_tag(content="body { background: #222 !important; }")
        for part in parts:
            expect(part).to_have_css("color", "rgb(238, 238, 238)")
            assert part.evaluate(SERIOUS) == []
        clear = "html, body { background: none !important; color: %s !important; }"
        for words, ink in (("#111", "rgb(0, 0, 0)"), ("#ddd", "rgb(238, 238, 238)")):
            page.add_style_tag(content=clear % words)
            expect(parts[0]).to_have_css("color", ink)


IN_FIREFOX = """<script type="module">
const found = async (selector) => {
    while (!document.querySelector(selector)) await new Promise((go) => setTimeout(go, 50));
    return document.querySelector(selector);
};
const text = async (selector) => (await found(selector)).textContent;
const seen = {};
(await found(".rb-next")).click();
seen.count = await text(".rb-count");
const slider = await found(".rb-slider input");
slider.value = 18;
slider.dispatchEvent(new Event("input"));
seen.caption = await text(".rb-caption");
seen.isDrawn = (await found(".rb-chart")).getBoundingClientRect().width > 200;
(await found(".rb-ask-number")).value = "2,5";
(await found(".rb-ask-commit")).click();
seen.reply = await text(".rb-ask-reply");
dump(`SEEN ${JSON.stringify(seen)}\\n`);
</script>"""


def test_a_saved_page_in_firefox(tmp_path):
    """Playwright cannot drive Debian's Firefox, so the page works its own controls, and reports."""
    if not (firefox := shutil.which("firefox-esr") or shutil.which("firefox")):
        lacking("Firefox on PATH")
    view = rb.explore(rb.flag_sample(SAMPLE), "Flag")._embedded()
    question = question_html(rb.ask("Half of 5?", 2.5)._question)
    page = tmp_path / "saved.html"
    page.write_text(document("Saved", view + question + IN_FIREFOX), encoding="utf-8")
    settings = {
        "browser.dom.window.dump.enabled": True,
        "network.dns.disabled": True,
        "network.proxy.type": 0,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
    }
    (tmp_path / "profile").mkdir()
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in settings.items())
    (tmp_path / "profile/user.js").write_text("".join(lines))
    start = [firefox, "--headless", "--no-remote", "--profile", tmp_path / "profile", page.as_uri()]
    home = {**os.environ, "HOME": str(tmp_path)}
    with subprocess.Popen(start, stdout=subprocess.PIPE, env=home) as running:
        giving_up = threading.Timer(120, running.kill)
        giving_up.start()
        report = next((line for line in running.stdout if line.startswith(b"SEEN ")), b"SEEN {}")
        giving_up.cancel()
        running.terminate()
    seen = json.loads(report.removeprefix(b"SEEN "))
    assert seen["count"].startswith("2 /")
    assert "exotic: 28 and −20" in seen["caption"]
    assert (seen["isDrawn"], seen["reply"]) == (True, "Right.")
