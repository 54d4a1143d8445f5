import json
import subprocess
from pathlib import Path

import pytest

from std_trees.locate import find_simulator

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def hall():
    """A 6 m crossing with a wall behind the goal."""
    return {
        "version": 1,
        "bounds": {"min": [-2, -3, 0], "max": [9, 3, 3]},
        "start": {"position": [0, 0, 1.5]},
        "goals": [{"position": [6, 0, 1.5]}],
        "obstacles": [{"type": "box", "min": [8, -30, -30], "max": [9, 30, 30]}],
    }


@pytest.fixture
def cli(tmp_path):
    """Runs a command with --json in a temporary folder, and returns what it printed."""
    words = find_simulator()

    def run(*arguments):
        done = subprocess.run([*words, *map(str, arguments), "--json"], cwd=tmp_path, stdout=subprocess.PIPE)
        return json.loads(done.stdout)

    return run
