"""Makes docs/images/live.png and colonies.gif: a screenshot of the page, and its own GIF of the sandbox."""

import shutil
from pathlib import Path

from browsing import served

IMAGES = Path(__file__).parents[1] / "docs" / "images"

if __name__ == "__main__":
    with served("-m", "antmesh", "serve", "--no-show") as (dashboard, _):
        dashboard.open().page.get_by_role("img", name="Response to ants, 24 runs").wait_for()
        dashboard.click("Play")
        dashboard.wait_until(
            lambda: dashboard.figure("level").startswith("level 3 of") and dashboard.ticks() > 100
        )
        dashboard.page.mouse.move(0, 0)
        dashboard.page.wait_for_timeout(500)
        dashboard.page.screenshot(path=IMAGES / "live.png")
        dashboard.click("Sandbox")
        dashboard.wait_until(lambda: dashboard.figure("phase") == "roaming" and dashboard.ticks() > 12_000)
        dashboard.click("Pause")
        shutil.copyfile(dashboard.download("Animation"), IMAGES / "colonies.gif")
