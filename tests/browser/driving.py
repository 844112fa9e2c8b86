"""Start a browser, the built book and JupyterLab, all on loopback. Shared with the benchmarks."""

import os
import re
import shutil
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import ThreadingHTTPServer
from uuid import uuid4

from playwright.sync_api import sync_playwright

from book.site.build import Handler

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
CHROMIUM = next(filter(None, map(shutil.which, NAMES)), None)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
SUB_PATH = "/a/sub-path"


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        yield browser
        browser.close()


class UnderSubPath(Handler):
    def log_request(self, code="-", size="-"):
        if code == 200:
            self.server.sent.append(self.path.removeprefix(SUB_PATH))

    def translate_path(self, path):
        inside = path.startswith(f"{SUB_PATH}/")
        return super().translate_path(path.removeprefix(SUB_PATH) if inside else "/outside")


@contextmanager
def serving(html, sent=None):
    """The site's address, under a sub-path as on GitHub Pages. Files sent are listed in `sent`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(UnderSubPath, directory=html)) as server:
        server.sent = [] if sent is None else sent
        server.handle_error = lambda *_: None  # a closed page hangs up in mid-download
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        server.shutdown()


@contextmanager
def jupyterlab(folder):
    """Run `desim lab` with its settings under `folder`. Gives the address that it prints."""
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = {**os.environ, **{name: str(folder / name) for name in places}}
    command = [sys.executable, "-m", "desim", "lab", str(folder / "work"), "--no-browser"]
    command += ["--allow-root", "--port=0", "--LabApp.expose_app_in_browser=True"]
    command += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    log = folder / "lab.log"
    with log.open("wb") as output:
        server = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while not (found := re.search(r"http://127\.0\.0\.1:\d+\S*token=\w{20,}", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield found[0]
    finally:
        for record in (folder / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json"):
            os.kill(int(record.stem.partition("-")[2]), 15)  # the server that we started
        server.wait(60)


KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


def open_chapter(page, address, name):
    """Open one notebook, alone, and wait for its kernel.

    Each gets a workspace of its own. In a shared one, JupyterLab restores the earlier tabs while
    the page is being driven, and any of them may take the focus.
    """
    server, token = address.split("/lab")[0], address.partition("?")[2]
    page.goto(f"{server}/lab/workspaces/{uuid4().hex}/tree/{name}?{token}")
    page.wait_for_function(f"{KERNEL}?.status === 'idle'")


def run_all(page):
    """Run the open notebook to its end, or to its first error. Returns the seconds."""
    start = time.monotonic()
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').catch(() => 0)")
    return time.monotonic() - start


def show_cell(page, text):
    """Scroll to the first code cell that contains `text`, and return it."""
    page.evaluate(
        """async text => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const index = notebook.widgets.findIndex(
                c => c.model.type === 'code' && c.model.sharedModel.source.includes(text));
            if (index < 0) throw new Error(`No cell of the open notebook contains ${text}`);
            notebook.deselectAll();
            notebook.activeCellIndex = index;
            await notebook.scrollToItem(index, 'start');
        }""",
        text,
    )
    return page.locator(".jp-Cell.jp-mod-active")
