"""A JupyterLab of its own, on a copy of the notebooks, and a headless Chromium to use it."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
PATIENCE_SECONDS = 60
DONE = re.compile(r"\d")
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


def _chromium():
    names = os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"
    found = next(filter(None, map(shutil.which, names)), None)
    assert found, "install Chromium, or set CHROMIUM to the path of a Chrome"
    return found


@contextmanager
def _server(home):
    """Yield the address and token. Its settings, state and files all lie under `home`."""
    shutil.copytree(NOTEBOOKS, home / "notebooks")
    for name, values in SETTINGS.items():
        path = home / f"config/lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex(16)
    folders = {"JUPYTER_CONFIG_DIR": home / "config", "JUPYTER_RUNTIME_DIR": home / "runtime"}
    environment = os.environ | {"JUPYTER_TOKEN": token} | {k: str(v) for k, v in folders.items()}
    flags = "--no-browser --allow-root --ip=127.0.0.1 --port=0 --LabApp.extension_manager=readonly"
    command = [sys.executable, "-m", "jupyterlab", *flags.split()]
    with (log := home / "server.log").open("w") as output:
        server = subprocess.Popen(command, cwd=home / "notebooks", env=environment, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (
            found := [text for f in home.glob("runtime/jpserver-*.json") if (text := f.read_text())]
        ):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield json.loads(found[0])["url"], token
    finally:
        server.terminate()
        server.wait(PATIENCE_SECONDS)


@contextmanager
def jupyterlab(home, height=1200):
    """Yield a function that opens a notebook, runs all its cells and returns the page."""
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with _server(home) as (address, token), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=_chromium(), args=["--disable-quic"])

        def run(number):
            [path] = NOTEBOOKS.glob(f"{number}_*.ipynb")
            page = browser.new_page(viewport={"width": 1300, "height": height})
            page.set_default_timeout(PATIENCE_SECONDS * 1000)
            workspace = secrets.token_hex(4)
            page.goto(f"{address}lab/workspaces/{workspace}/tree/{path.name}?token={token}")
            expect(page.get_by_text("| Idle")).to_be_visible()
            # The stored outputs go first, so that all that is then seen is live.
            for menu, item in ("Edit", "Clear Outputs of All Cells"), ("Run", "Run All Cells"):
                page.get_by_role("menuitem", name=menu, exact=True).click()
                page.locator(".lm-Menu").get_by_text(item, exact=True).click()
            expect(page.locator(".jp-CodeCell .jp-InputPrompt").last).to_contain_text(DONE)
            return page

        yield run
        browser.close()
