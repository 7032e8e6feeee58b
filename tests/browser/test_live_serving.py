"""The page beside a notebook and from `antmesh serve`, and what becomes of a run when its tab closes."""

import socket
import threading

import pytest

import antmesh_app
from antmesh import InputError
from antmesh.reading.samples import SAMPLES
from antmesh_app.shell.server import serve
from support.dashboard import Dashboard
from support.server import Server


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


def test_serve_opens_on_the_given_file(page, tmp_path):
    with Server(
        tmp_path / "log", "-m", "antmesh", "serve", SAMPLES["teaching"].path, "--no-show", path="/"
    ) as own:
        Dashboard(page, own.url).page.goto(own.url)
        page.get_by_text("205 elements").wait_for()
        assert own.url in own.log.read_text()
        assert not own.new_trouble()
        page.close()


def test_a_port_in_use_is_refused_with_a_way_out():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        serve(None, taken.getsockname()[1], False)
