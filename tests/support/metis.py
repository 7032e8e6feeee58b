"""METIS's own programs, as independent readers and counters."""

import os
import shutil
import subprocess

import pytest


def run_metis(program, *arguments):
    """What the program prints. Without it the test is skipped, except in CI."""
    if shutil.which(program) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"No {program}: apt-get install metis")
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=True).stdout
