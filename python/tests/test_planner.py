import json
import subprocess
import sys
from importlib.metadata import version

from conftest import ROOT

from std_trees import Simulator

CHATTY = """
import os, numpy as np, std_trees
flight = std_trees.Flight()
print("this is no message")
os.write(1, b"nor is this")
for state in flight:
    assert flight.field(state["position"])[0] > 0
    flight.command({"type": "velocity", "velocity": np.subtract(state["goals"][0]["position"], state["position"])})
open("outcome", "w").write(flight.result["outcome"])
"""


def planner(script):
    return f'exec:"{sys.executable}" "{script}"'


def test_a_planner_may_print_and_flies_to_the_hash_of_the_same_episode(cli, hall, tmp_path):
    (tmp_path / "hall.json").write_text(json.dumps(hall))
    (tmp_path / "chatty.py").write_text(CHATTY)
    flown = cli("fly", "hall.json", "--planner", planner("chatty.py"))
    assert flown["outcome"] == (tmp_path / "outcome").read_text() == "reached"
    with Simulator() as simulator:
        state = simulator.reset(hall)
        while "result" not in state:
            offset = [to - at for to, at in zip([6, 0, 1.5], state["position"], strict=True)]
            state = simulator.step({"type": "velocity", "velocity": offset})
    assert state["hash"] == flown["hash"]


def test_the_example_planner_runs_through_stress_beside_ours(cli, tmp_path):
    theirs = planner(ROOT / "examples/own_planner.py")
    cli("stress", "forest", "--out", "results", "--seeds", 1, "--planner", "built-in", "--planner", theirs)
    results = map(json.loads, (tmp_path / "results/results.jsonl").read_text().splitlines())
    outcomes = {result["settings"]["planner.module"]: result["outcome"] for result in results}
    assert outcomes == {"built-in": "reached", theirs: "reached"}


def test_the_example_episode_arrives_and_replays(cli, tmp_path):
    printed = subprocess.check_output([sys.executable, ROOT / "examples/gym_episode.py"], cwd=tmp_path, text=True)
    replayed = cli("replay", "episode.json.gz")
    assert replayed["same"]
    assert printed.startswith("reached") and printed.split()[-1] == replayed["hash"]


def test_the_version_is_the_npm_package_s():
    assert version("std-trees-sim") == json.loads((ROOT / "package.json").read_text())["version"]
