"""The explorer in a real JupyterLab, on loopback, driven through headless Chromium."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

#: Only a guard against a hang: every wait ends as soon as its condition holds.
PATIENCE_SECONDS = 180

BROWSERS = "chromium", "chromium-browser", "google-chrome"
QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def start_lab(folder, token, log):
    """A server that shares no settings, kernels or state with the user's own Jupyter."""
    names = "CONFIG_DIR", "DATA_DIR", "RUNTIME_DIR"
    private = {f"JUPYTER_{name}": str(folder / name) for name in names}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
        f"--ServerApp.root_dir={folder}",
        "--LabApp.expose_app_in_browser=True",
        # These three would otherwise reach for the internet.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    return subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        env={**os.environ, **private, "IPYTHONDIR": str(folder / "ipython")},
        stdout=log,
        stderr=subprocess.STDOUT,
    )


def wait_for_port(server, folder):
    """The server writes its port to a file once it listens."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        for path in (folder / "RUNTIME_DIR").glob("jpserver-*.json"):
            if (text := path.read_text()).rstrip().endswith("}"):
                return json.loads(text)["port"]
        time.sleep(0.2)
    pytest.fail("JupyterLab did not start")


@pytest.fixture
def notebook_url(tmp_path):
    cell = nbformat.v4.new_code_cell("import contestdesign as cd\n\ncd.explore()")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel})
    nbformat.write(notebook, tmp_path / "explore.ipynb")
    token, log_path = secrets.token_hex(16), tmp_path / "lab.log"
    with log_path.open("w") as log:
        server = start_lab(tmp_path, token, log)
        try:
            port = wait_for_port(server, tmp_path)
            yield f"http://127.0.0.1:{port}/lab/tree/explore.ipynb?token={token}"
        finally:
            server.terminate()
            try:
                server.wait(30)
            except subprocess.TimeoutExpired:
                server.kill()
                server.wait()
            print(log_path.read_text())


@pytest.fixture
def page():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    assert path, f"this test needs one of {BROWSERS} on PATH"
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1400, "height": 1100})
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        yield page
        browser.close()


def run_notebook(page, url):
    page.goto(url)
    page.wait_for_function(
        """() => {
            const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
            return kernel?.connectionStatus === "connected" && kernel.status === "idle";
        }"""
    )
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }")


def test_results_follow_the_controls(notebook_url, page):
    run_notebook(page, notebook_url)
    output = page.locator(".jp-OutputArea")
    rank_order = output.locator("tr", has_text="players are ranked")

    def handle(name):
        return output.locator(".widget-slider", has_text=name).locator(".noUi-handle")

    # The paper's Example 3.2: 3 · (0.0841147258 − 0.01).
    expect(rank_order).to_contain_text("0.222344")

    # One prize among n uniform players draws a total output of (n − 1)/(n + 1).
    output.get_by_label("Objective").select_option("total output")
    expect(rank_order.locator("td").nth(1)).to_have_text("0.5")
    picture = output.locator("img.widget-image")
    before = picture.get_attribute("src")
    handle("Players").press("ArrowRight")
    expect(rank_order).to_contain_text("The 4 players")
    expect(rank_order.locator("td").nth(1)).to_have_text("0.6")
    expect(picture).not_to_have_attribute("src", before)
    page.wait_for_function("() => document.querySelector('img.widget-image').naturalWidth > 0")

    output.get_by_label("Objective").select_option("linear threshold")
    expect(handle("Lower threshold")).to_be_visible()
    handle("Lower threshold").drag_to(
        output.locator(".widget-slider", has_text="Lower threshold").locator(".widget-readout")
    )
    expect(output.get_by_role("alert")).to_contain_text("This setting is impossible")
    expect(picture).to_be_hidden()
