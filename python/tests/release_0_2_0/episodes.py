"""A program that ran on release 0.2.0. It asserts as it runs, and writes into the current folder."""

import json
from pathlib import Path

import gymnasium
import numpy as np

from std_trees import FlightEnv, Message, Simulator, SimulatorError

HOP = Path(__file__).with_name("hop.json")

with Simulator(command=None) as simulator:
    assert simulator.is_running and simulator.pid > 0
    image = {"type": "depth", "width": 4, "height": 3}
    state: Message = simulator.reset(HOP, seed=2, settings={"sensor": {"type": "lidar", "range": 4}}, image=image)
    assert state["image"].shape == (3, 4) and simulator.setup["seed"] == 2
    state = simulator.step({"type": "velocity", "velocity": np.array([0, 0.5, 0])}, ticks=25)
    assert state["tick"] == 25 and state["position"][1] > -0.9
    distances, gradients = simulator.field([[1.2, 0, 1.5]])
    assert abs(distances[0] - 0.5) < 0.15 and gradients[0, 0] < -0.5
    assert simulator.seen([[0.3, -0.8, 1.5], [2, 0, 1.5]], radius=0.1).tolist() == [True, False]
    assert simulator.scan()["ranges"].ndim == 2 and simulator.movers() == []
    simulator.apply({"type": "push", "velocity": [0, 0.05, 0]})
    assert simulator.step({"type": "goal"}, 2000)["result"]["outcome"] == "reached"
    simulator.save_record("simulator.json")
    refusal = ""
    try:
        simulator.step({"type": "hover"})
    except SimulatorError as error:
        refusal = str(error)
    assert "type" in refusal

env = gymnasium.make("StdTrees-v0", level=HOP, image="lidar", settings={"limits.velocity": 2}, ticks_per_step=5)
observation, info = env.reset(seed=1, options={"level": HOP, "settings": {"timeout": 20}})
assert {key: value.shape for key, value in observation.items()} == {"state": (16,), "goal": (3,), "image": (16, 180)}
assert {"time", "clearance", "hash", "seed"} <= info.keys()
total, terminated, truncated = 0.0, False, False
while not (terminated or truncated):
    observation, reward, terminated, truncated, info = env.step(0.5 * observation["goal"])
    total += reward
assert (info["outcome"], info["is_success"]) == ("reached", True) and abs(total - 12) < 0.11
env.unwrapped.save_record("env.json")
env.close()
assert all(json.loads(Path(name).read_text())["commands"] for name in ("simulator.json", "env.json"))

for action, yaw, size in [("jerk", True, 4), ("rotors", False, 4), ("goal", False, 3)]:
    env = FlightEnv(HOP, action=action, yaw=yaw, goal_reach=2.0)
    env.reset(seed=1)
    assert env.step(np.zeros(size))[4]["time"] == (0.5 if action == "goal" else 0.02)
    assert env.simulator.is_running
    env.close()
