"""JupyterLab as `make lab` starts it, worked with Chromium's mouse and keys."""

import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest

from swirlbook.cyclone import Conditions, Cyclone, rate
from swirlbook.cyclone.rating.wording import figures

NOTEBOOK = "notebooks/design/04_sliders.ipynb"
PATIENCE = 120_000  # ms, for a busy machine
START = Cyclone.from_family("stairmand_he", 0.2)


@pytest.fixture(scope="module")
def address(tmp_path_factory, repository, chromium):
    """A JupyterLab of our own, on a copy of the notebooks and without the user's settings."""
    pytest.importorskip("jupyterlab")
    home = tmp_path_factory.mktemp("lab")
    shutil.copytree(repository / "notebooks", home / "notebooks")
    (option,) = re.findall(r"jupyter lab (\S+)", (repository / "Makefile").read_text())
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(home / f".{name}") for name in folders}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", option]
    command += ["--ip=127.0.0.1", "--port=0", "--LabApp.extension_manager=readonly"]
    # Nothing may be fetched from outside: no news, and no check for updates.
    command += ["--LabApp.news_url=None", "--LabApp.expose_app_in_browser=True"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command += ["--ServerApp.jpserver_extensions=jupyter_lsp=False"]
    log = home / ".log"
    with log.open("w") as file:
        server = subprocess.Popen(command, cwd=home, env=environment, stdout=file, stderr=file)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while "is running at" not in log.read_text():
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        (file,) = (home / ".JUPYTER_RUNTIME_DIR").glob("jpserver-*.json")
        running = json.loads(file.read_text())
        yield running["url"], f"?token={running['token']}"
    finally:
        server.terminate()
        server.wait()


def open_lab(chromium, address, path=""):
    server, token = address
    page = chromium.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(PATIENCE)
    page.route(lambda url: not url.startswith(server), lambda request: request.abort())
    page.goto(server + path + token)
    return page


def test_lab_opens_on_a_page_that_leads_to_the_first_lesson(chromium, address):
    page = open_lab(chromium, address)
    page.get_by_role("heading", name="Where to begin").wait_for()
    page.locator("a[href*='/files/']", has_text="lesson 1").click()
    page.get_by_role("heading", name=re.compile(r"^Lesson 1\b")).wait_for()
    assert page.evaluate("jupyterapp.shell.currentWidget.context.path").endswith("01_models.ipynb")
    page.close()


def test_every_link_of_that_page_has_its_file(repository):
    links = re.findall(r"\]\(([^)]+)\)", (repository / "notebooks/start.ipynb").read_text())
    assert links and [one for one in links if not (repository / "notebooks" / one).exists()] == []


@pytest.fixture(scope="module")
def page(address, chromium):
    page = open_lab(chromium, address, f"lab/workspaces/sliders/tree/{NOTEBOOK}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    page.evaluate(
        "notebook = jupyterapp.shell.currentWidget.content;"
        "notebook.scrollToItem(notebook.widgets.findIndex("
        "cell => cell.model.sharedModel.source.includes('widgets.VBox')), 'start')"
    )
    yield page
    page.close()


def slider(page, label):
    return page.locator(".widget-slider", has_text=label)


def type_value(page, label, value):
    readout = slider(page, label).locator(".widget-readout")
    readout.fill(str(value))
    readout.press("Enter")


def wait_for_rating_of(page, cyclone):
    """Wait until the page shows the library's numbers for `cyclone`."""
    conditions = Conditions(inlet_velocity=216 / 3600 / cyclone.inlet_area, particle_density=2000)
    rating = rate(cyclone, conditions)
    size, drop = (table.loc[0, "recommended"] for table in (rating.d50, rating.pressure_drop))
    text = re.compile(rf"Cut size {figures(1e6 * size)} µm.*pressure drop {figures(drop)} Pa")
    page.locator(".widget-html-content", has_text=text).wait_for()


def test_the_sliders_reshape_the_cyclone_and_refuse_an_impossible_one(page):
    wait_for_rating_of(page, START)
    assert page.locator(".widget-slider").count() == 10
    picture = page.locator("img.widget-image")
    before = picture.screenshot()

    outlet = slider(page, "Outlet diameter")
    handle, track = outlet.locator(".noUi-handle"), outlet.locator(".noUi-base")
    handle.drag_to(track, target_position={"x": 0.2 * track.bounding_box()["width"], "y": 2})
    ratio = float(outlet.locator(".widget-readout").inner_text())
    assert 0.2 < ratio < 0.4
    narrow = START.changed(outlet_diameter=0.2 * ratio)
    wait_for_rating_of(page, narrow)

    type_value(page, "Total height", 6)
    wait_for_rating_of(page, narrow.changed(total_height=1.2))
    assert picture.screenshot() != before

    type_value(page, "Total height", 2)
    type_value(page, "Cylinder height", 3)
    page.locator(".widget-html-content", has_text="the last possible one").wait_for()
    type_value(page, "Total height", 5)
    wait_for_rating_of(page, narrow.changed(cylinder_height=0.6, total_height=1.0))
    assert page.locator("[data-mime-type='application/vnd.jupyter.error']").count() == 0
