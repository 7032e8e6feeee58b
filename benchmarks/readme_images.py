"""Makes docs/images/live.png and colonies.gif: a screenshot of the page, and its own GIF export."""

import shutil
from pathlib import Path

from browsing import served

IMAGES = Path(__file__).parents[1] / "docs" / "images"

if __name__ == "__main__":
    with served("-m", "antmesh", "serve", "--no-show") as (dashboard, _):
        dashboard.open().wait_until(lambda: dashboard.column("reference", "y0"))
        dashboard.click("Play")
        dashboard.wait_until(lambda: dashboard.figure("level").startswith("4 of") and dashboard.ticks() > 100)
        dashboard.page.mouse.move(0, 0)
        dashboard.page.wait_for_timeout(800)
        dashboard.page.screenshot(path=IMAGES / "live.png")
        dashboard.wait_until(lambda: dashboard.figure("phase") == "done")
        shutil.copyfile(dashboard.download("Animation"), IMAGES / "colonies.gif")
