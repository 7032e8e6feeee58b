"""The sandbox on the page for a long time: its frame rate beside Solve's, and the server's memory."""

import argparse

import psutil

from antmesh.runs.endless import EPOCH_TICKS
from antmesh_app.session.pace import EPOCHS_A_SECOND
from browsing import frame_rate, playing
from common import print_heading, print_row

TICKS_A_MINUTE = 60 * EPOCHS_A_SECOND * EPOCH_TICKS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh", help="a sample or a file")
    parser.add_argument("--minutes", type=int, default=60, help="how much play, counted at normal speed")
    parser.add_argument("--hurry", action="store_true", help="play flat out between the measurements")
    arguments = parser.parse_args()
    with playing(arguments.mesh, k=6) as (dashboard, server):
        memory = psutil.Process(server.process.pid).memory_info
        print_heading("Minutes of play", "Frames a second", "Server, MB")
        print_row("Solve", f"{frame_rate(dashboard, 8):.1f}", f"{memory().rss / 1e6:.0f}")
        dashboard.click("Sandbox")
        dashboard.wait_until(lambda: dashboard.figure("phase") == "roaming")
        for minutes in (arguments.minutes * share / 4 for share in range(5)):
            for _ in range(6 * arguments.hurry):
                dashboard.slide("Speed", "ArrowRight")
            dashboard.wait_until(lambda: dashboard.ticks() > minutes * TICKS_A_MINUTE, 7200)  # noqa: B023
            for _ in range(6 * arguments.hurry):
                dashboard.slide("Speed", "ArrowLeft")
            print_row(f"{minutes:g}", f"{frame_rate(dashboard, 8):.1f}", f"{memory().rss / 1e6:.0f}")


if __name__ == "__main__":
    main()
