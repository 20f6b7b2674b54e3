"""The sliders' notebook, opened in JupyterLab and worked with Chromium's mouse and keys."""

import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest

from swirlbook.cyclone import Conditions, Cyclone, rate

NOTEBOOK = "04_sliders.ipynb"
PATIENCE = 120_000  # ms, for a busy machine
START = Cyclone.from_family("stairmand_he", 0.2)


@pytest.fixture(scope="module")
def address(tmp_path_factory, repository, chromium):
    """A JupyterLab of our own, on a copy of the notebook and without the user's settings."""
    pytest.importorskip("jupyterlab")
    home = tmp_path_factory.mktemp("lab")
    shutil.copy(repository / "notebooks/design" / NOTEBOOK, home)
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(home / f".{name}") for name in folders}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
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
        yield f"{running['url']}lab/tree/{NOTEBOOK}?token={running['token']}"
    finally:
        server.terminate()
        server.wait()


@pytest.fixture(scope="module")
def page(address, chromium):
    page = chromium.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(PATIENCE)
    page.route(lambda url: not url.startswith(address.partition("/lab/")[0]), lambda r: r.abort())
    page.goto(address)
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
    text = re.compile(rf"Cut size {1e6 * size:.2f} µm.*pressure drop {drop:.0f} Pa")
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
