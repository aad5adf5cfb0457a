"""A built site on a static host of our own, and JupyterLite in it."""

import contextlib
import functools
import json
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from tests.browser.harness import IS_IDLE

PYODIDE = "ROBEDA_NB_PYODIDE"  # the variable that names its folder
# Playwright's routes do not reach a worker, so no other host may even be looked up.
NO_OTHER_HOST = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]


@contextlib.contextmanager
def hosting(folder):
    """Its address, and a list that gains the path of each file that is sent whole."""
    sent = []

    class Handler(SimpleHTTPRequestHandler):
        def copyfile(self, source, target):
            sent.append(source.name)
            super().copyfile(source, target)

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=folder))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}", sent
    finally:
        server.shutdown()
        server.server_close()


def expose_the_app(site):
    """Let a test give commands, and keep every cell on the page."""
    path = site / "live/jupyter-lite.json"
    config = json.loads(path.read_text(encoding="utf-8"))
    config["jupyter-config-data"] |= {
        "exposeAppInBrowser": True,
        "settingsOverrides": {"@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"}},
    }
    path.write_text(json.dumps(config), encoding="utf-8")


def open_live(page, address, notebook):
    page.goto(f"{address}/live/lab/index.html?path={notebook}&reset")
    page.wait_for_function(
        "name => window.jupyterapp?.shell.currentWidget?.context?.path === name", arg=notebook
    )
    page.wait_for_function(IS_IDLE, timeout=300_000)
