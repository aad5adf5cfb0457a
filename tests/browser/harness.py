"""Real JupyterLab and Chromium on loopback, with temporary folders and no other network."""

import contextlib
import itertools
import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request

import nbformat
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
LAPTOP, PROJECTOR = {"width": 1366, "height": 768}, {"width": 1920, "height": 1080}
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}
IS_IDLE = """() => {
    const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
    return kernel?.connectionStatus === 'connected' && kernel.status === 'idle';
}"""
OPEN_A_NOTEBOOK = """async path => {
    const notebook = await jupyterapp.commands.execute("docmanager:open", { path });
    await Promise.all([notebook.revealed, notebook.sessionContext.ready]);
}"""
CLOSE_EVERYTHING = """() => {
    [...jupyterapp.shell.widgets("main")].forEach(widget => widget.dispose());
    localStorage.clear();
}"""
expect.set_options(timeout=20_000)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def chromium():
    quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)
        yield browser
        browser.close()


def new_page(browser, allowed, **options):
    """A page that may load only addresses that begin with `allowed`."""
    page = browser.new_context(**{"viewport": LAPTOP, **options}).new_page()
    page.blocked, page.errors = [], []

    def refuse(route):
        page.blocked.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith((allowed, "blob:", "data:")), refuse)
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    return page


@contextlib.contextmanager
def serving(command, folder, port):
    """Run a Jupyter server of our own until the block ends."""
    names = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    environment = {**os.environ, **{name: str(folder / f".{name.lower()}") for name in names}}
    with (folder / ".server.log").open("w") as log:
        server = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        try:
            for _ in range(600):
                assert server.poll() is None, (folder / ".server.log").read_text()
                with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.send_signal(signal.SIGTERM)
            try:
                server.wait(20)
            except subprocess.TimeoutExpired:
                server.kill()


class Lab:
    """JupyterLab takes far longer to load than most tests take, so one tab is kept open."""

    def __init__(self, browser, folder, address, token):
        self.browser, self.folder, self.address, self.token = browser, folder, address, token
        self.numbers, self.pages, self.kept = itertools.count(), [], None

    def run(self, *cells, **options):
        """Open a new notebook of these cells and run them all."""
        name = f"trial-{next(self.numbers)}.ipynb"
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.folder / name)
        return self.open(name, **options)

    def open(self, name, dark=False, run=True, reduced_motion=None, own_tab=False, **options):
        """A notebook gets a tab of its own if it asks for one, or for any option of the browser."""
        if own_tab or options:
            page = self._load(name, options)
        elif self.kept is None:
            page = self.kept = self._load(name, options)
        else:
            page = self.kept
            page.evaluate(OPEN_A_NOTEBOOK, name)
        self.pages.append(page)
        page.emulate_media(reduced_motion=reduced_motion or "no-preference")
        page.wait_for_function(IS_IDLE, timeout=90_000)
        set_theme(page, dark)
        if options.get("is_mobile") and not page.evaluate("jupyterapp.shell.leftCollapsed"):
            command(page, "application:toggle-left-area")
        if run:
            run_all(page)
        return page

    def _load(self, name, options):
        page, workspace = new_page(self.browser, self.address, **options), secrets.token_hex(4)
        page.goto(f"{self.address}/lab/workspaces/{workspace}/tree/{name}?token={self.token}")
        return page

    def tidy(self):
        """Close the notebooks and their kernels, and every tab but the kept one."""
        while self.pages:
            page = self.pages.pop()
            if page is self.kept:
                page.evaluate(CLOSE_EVERYTHING)
                page.errors.clear()
            else:
                page.context.close()
        for session in json.load(self._request("GET", "")):
            self._request("DELETE", f"/{session['id']}")

    def _request(self, method, path):
        address = f"{self.address}/api/sessions{path}?token={self.token}"
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return direct.open(urllib.request.Request(address, method=method))


def command(page, name, **arguments):
    return page.evaluate("([n, a]) => jupyterapp.commands.execute(n, a)", [name, arguments])


def run_all(page):
    assert command(page, "notebook:run-all-cells"), page.inner_text(".jp-Notebook")


def set_theme(page, dark):
    theme = "JupyterLab Dark" if dark else "JupyterLab Light"
    if page.evaluate("document.body.dataset.jpThemeName") != theme:
        command(page, "apputils:change-theme", theme=theme)
        page.wait_for_function("t => document.body.dataset.jpThemeName === t", arg=theme)
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)


def lab_options(port, token):
    return [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]


@contextlib.contextmanager
def jupyter_lab(browser, folder):
    settings = {
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "docmanager-extension/plugin": {"autosave": False},  # a save cut short opens a dialog
        "notebook-extension/tracker": {"windowingMode": "none"},
    }
    for name, values in settings.items():
        path = (
            folder / f".jupyter_config_dir/lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    port, token = free_port(), secrets.token_hex(16)
    start = [sys.executable, "-m", "jupyterlab", *lab_options(port, token)]
    with serving(start, folder, port) as address:
        yield Lab(browser, folder, address, token)


def ready(view):
    """Wait until Python has answered all that the view has asked."""
    expect(view.locator(".rb-stage")).to_have_attribute("data-state", "ready")
    return view


def tab(view, name, part=None):
    """Open a tab, and perhaps one of its parts."""
    for kind, text in (("tab", name), ("part", part)):
        if text is not None:
            view.locator(f".rb-{kind}").get_by_text(text, exact=True).click()
            ready(view)


def set_slider(view, label, text):
    """Search a slider's notches for the one that reads `text`."""
    slider = view.get_by_role("slider", name=label)
    low, high = 0, int(slider.get_attribute("max"))
    while (shown := slider.get_attribute("aria-valuetext")) != text:
        assert low <= high, f"{label} has no notch at {text}"
        place = int(slider.input_value())
        is_above = float(shown.replace("−", "-")) > float(text.replace("−", "-"))
        low, high = (low, place - 1) if is_above else (place + 1, high)
        slider.fill(str(max((low + high) // 2, 0)))
        ready(view)


def scrub(view, place):
    """Go to a frame, counted from 0, or from the end if negative."""
    bar = view.locator(".rb-scrub")
    bar.fill(str(place % (int(bar.get_attribute("max")) + 1)))


def cell(view, key):
    return view.locator(f'[data-key="{key}"]')
