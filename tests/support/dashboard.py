"""Driving the page as a user does, and reading back what the browser was sent."""

import re
import shutil
import time
from pathlib import Path
from urllib.parse import urlencode

PATIENCE = 150
"""Seconds to wait for anything: the first test also waits for the kernels to compile."""

# A slider may share a data source's name, and the browser holds on to the sources of a replaced view.
_FIND = """name => {
    const named = [...(window.Bokeh?.documents[0]?.all_models ?? [])].filter(model => model.name === name)
    return named.findLast(model => model.type === "ColumnDataSource") ?? named[0]
}"""


def find_chromium():
    names = "chromium", "chromium-browser", "google-chrome", "chrome"
    return next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright):
    """Without a graphics card, an emulated one is much slower than none."""
    return playwright.chromium.launch(executable_path=find_chromium(), args=["--disable-gpu"])


class Dashboard:
    def __init__(self, page, url):
        self.page, self.url = page, url
        page.set_default_timeout(PATIENCE * 1000)

    def open(self, **settings):
        """Open the page with these URL settings, and wait until the run is ready to play."""
        self.page.goto(f"{self.url}?{urlencode(settings)}" if settings else self.url)
        self.wait_until(lambda: self.figure("phase") == "ready" and self.frames("territory") > 0)
        return self

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def tab(self, title):
        self.page.get_by_role("tab", name=title).click()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("menuitem", name=option).first.click()

    def slide(self, label, key):
        """Move a slider with a key, such as End or ArrowLeft."""
        self.page.get_by_role("slider", name=label).first.press(key)

    def upload(self, *paths):
        self.page.locator(".mesh-upload input[type=file]").set_input_files(paths)

    def figure(self, name):
        """One of the figures under the pictures: cut, imbalance, level, phase or message."""
        return self.page.locator(f"[data-figure={name}]").text_content()

    def cut(self):
        return int(self.figure("cut").replace(",", ""))

    def busy(self):
        """What the page says that the server is busy with."""
        return self.page.locator(".busy p").text_content()

    def ticks(self):
        """The ticks of the moment on show, as the timeline gives them."""
        return int(re.sub(r"\D", "", self.page.locator(".scrubber .where").text_content()) or 0)

    def click_at(self, figure, x, y):
        """Click a place in a Bokeh figure's own coordinates."""
        view = "Bokeh.index.find_one(model)"
        place = f"[{view}.frame.x_scale.compute({x}), {view}.frame.y_scale.compute({y})]"
        left, top = self.evaluate(figure, f"(box => [box.x, box.y])({view}.el.getBoundingClientRect())")
        across, down = self.evaluate(figure, place)
        self.page.mouse.click(left + across, top + down)

    def run_to_end(self):
        self.slide("Speed", "End")
        self.click("Play")
        self.wait_until(lambda: self.figure("phase") == "done")

    def evaluate(self, name, expression):
        """A JavaScript expression of `model`, the Bokeh model of that name; None if there is none."""
        script = f"name => {{ const model = ({_FIND})(name); return model ? {expression} : null }}"
        return self.page.evaluate(script, name)

    def column(self, source, column):
        return self.evaluate(source, f"Array.from(model.data[{column!r}] ?? [])") or []

    def frames(self, source):
        """The number of the last frame of a data source that the browser drew."""
        return self.evaluate(source, "model.tags[0] ?? model.data.frame?.[0]") or 0

    def checksum(self, source):
        """A hash of the image in a data source."""
        return self.evaluate(source, "model.data.image[0]?.reduce((sum, pixel) => (sum * 31 + pixel) | 0, 0)")

    def download(self, item="Partition (.part)"):
        """Choose an item of the Export menu; the path of the file that arrives."""
        self.click("Export")
        with self.page.expect_download() as arrival:
            self.page.get_by_role("menuitem", name=item).click()
        path = Path(arrival.value.path())
        return Path(shutil.copy(path, path.with_name(arrival.value.suggested_filename)))

    def wait_until(self, condition, seconds=None):
        deadline = time.monotonic() + (seconds or PATIENCE)
        while not condition():
            assert time.monotonic() < deadline, "The page never reached the awaited state."
            self.page.wait_for_timeout(50)
