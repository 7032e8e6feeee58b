"""The page beside a notebook and from `antmesh serve`, and what becomes of a run when its tab closes."""

import socket
import threading
from contextlib import closing
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import antmesh_app
from antmesh import InputError
from antmesh_app.shell.server import serve
from support.dashboard import PATIENCE, Dashboard
from support.relay import Relay
from support.server import Server

SAVED_RUN = Path(__file__).parents[1] / "app/sharing/run-v1.antmesh"


def running():
    return sum(thread.name == "antmesh-run" for thread in threading.enumerate())


def test_a_notebook_view_gives_each_tab_its_own_run_which_stops_when_it_closes(page):
    view = antmesh_app.live_view("gear", 3, seed=2, alpha=2.5)
    assert f'src="{view.url}"' in view._repr_html_()
    first, second = (Dashboard(tab, view.url).open() for tab in (page.context.new_page(), page))
    assert len(first.column("nests", "x")) == 3
    first.slide("Speed", "Home")
    first.click("Play")
    first.wait_until(lambda: first.ticks() > 3)
    assert (running(), second.ticks()) == (1, 0)
    first.page.close()
    # Well before Bokeh ends the session, which takes 15 seconds at the least.
    second.wait_until(lambda: not running(), seconds=12)


@pytest.mark.slow
def test_a_served_run_behind_a_proxy_outlives_a_reload_a_dropped_line_and_a_lost_tab(browser, tmp_path):
    arguments = "-m", "antmesh", "serve", SAVED_RUN, "--no-show", "--prefix", "class/a"
    with Server(tmp_path / "log", *arguments, path="/class/a/") as own, closing(Relay(own.port)) as line:
        dashboard = Dashboard(page := browser.new_page(), f"http://127.0.0.1:{line.port}/class/a/")
        page.goto(dashboard.url)
        dashboard.wait_until(lambda: dashboard.figure("phase") == "saved")
        page.wait_for_timeout(500)
        page.reload()
        dashboard.wait_until(lambda: dashboard.figure("phase") == "saved" and dashboard.cut() == 20)

        dashboard.click("Sandbox")
        dashboard.wait_until(lambda: dashboard.ticks() > 2000 and "mode=sandbox" in page.url)
        line.cut()
        page.get_by_text("connection to the server is lost").wait_for()
        reached = dashboard.ticks()
        with page.expect_navigation():
            line.whole = True
        dashboard.wait_until(dashboard.ticks)
        assert dashboard.ticks() >= reached
        dashboard.wait_until(lambda: dashboard.ticks() > reached + 500 and "resume" not in page.url)

        # To a server that has restarted, every tab is a stranger.
        page.goto(f"{page.url}&resume=unknown")
        page.get_by_text("no longer had this run").wait_for()
        dashboard.wait_until(lambda: len(dashboard.column("nests", "x")) == 3)
        page.get_by_role("button", name="Scramble").wait_for()
        assert own.url in own.log.read_text()
        assert not own.new_trouble()
        page.close()


@pytest.mark.slow
def test_jupyterlab_shows_the_page_through_its_own_port(browser, tmp_path, monkeypatch):
    code = "import sys, antmesh_app; antmesh_app.live_view('teaching', 3)"
    cells = [new_code_cell(code), new_code_cell("f'switching every {sys.getswitchinterval()}'")]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), tmp_path / "live.ipynb")
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    flags = "--no-browser", "--allow-root", "--ip=127.0.0.1", "--IdentityProvider.token=test"
    offline = "--LabApp.news_url=", "--LabApp.extension_manager=readonly"
    with Server(tmp_path / "log", "-m", "jupyterlab", *flags, *offline, f"--notebook-dir={tmp_path}") as lab:
        page, elsewhere = browser.new_page(viewport={"width": 1400, "height": 1000}), []
        page.set_default_timeout(1000 * PATIENCE)
        page.on("request", lambda request: f":{lab.port}/" in request.url or elsewhere.append(request.url))
        page.on("websocket", lambda opened: f":{lab.port}/" in opened.url or elsewhere.append(opened.url))
        page.on("console", lambda m: m.type == "error" and print("DEBUG", m.text[:300], flush=True))
        page.on("pageerror", lambda m: print("DEBUG", str(m)[:300], flush=True))
        page.goto(f"http://127.0.0.1:{lab.port}/lab/tree/live.ipynb?token=test")
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_text("Run All Cells", exact=True).click()
        view = page.frame_locator("iframe[title=antmesh]")
        view.locator("[data-figure=phase]", has_text="ready").wait_for()
        view.get_by_role("slider", name="Speed").press("End")
        view.get_by_role("button", name="Play", exact=True).click()
        view.locator("[data-figure=phase]", has_text="done").wait_for()
        page.get_by_text("'switching every 0.005'").wait_for(state="attached")
        assert not elsewhere
        page.close()
        lab.process.terminate()
        lab.process.wait()


@pytest.mark.parametrize(
    ("options", "cause"), [({"address": "a..b"}, "not an address"), ({"prefix": "a b"}, "--prefix")]
)
def test_a_wrong_address_or_prefix_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        serve(None, 0, False, **options)


def test_a_port_in_use_is_refused_with_a_way_out():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        serve(None, taken.getsockname()[1], False)
