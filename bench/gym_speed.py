"""Steps a second of one Gymnasium environment, resets included: `npm run build && python3 bench/gym_speed.py`.

The exit status is 1 if a target is missed.
"""

import resource
import sys
import time
from pathlib import Path
from typing import Any

import gymnasium

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "python"))
import std_trees  # noqa: F401

#: The environment's arguments, the steps to take, and the least steps a second.
CASES: list[tuple[dict[str, Any], int, int]] = [
    ({}, 30_000, 3000),
    ({"image": "depth"}, 10_000, 500),
    ({"image": "lidar"}, 5000, 0),
    ({"action": "jerk"}, 10_000, 0),
    ({"action": "rotors"}, 5000, 0),
    ({"action": "goal"}, 100, 0),
]


def cpu_seconds() -> float:
    """Of this process, and of the simulators that it has closed."""
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def measure(arguments: dict[str, Any], steps: int) -> tuple[float, float, int]:
    """With random actions: steps a second by the clock and by CPU time (start-up included), and the episodes."""
    cpu = cpu_seconds()
    env = gymnasium.make("StdTrees-v0", **arguments)
    env.action_space.seed(1)
    began, episodes = time.perf_counter(), 1
    env.reset(seed=1)
    for _ in range(steps):
        _, _, terminated, truncated, _ = env.step(env.action_space.sample())
        if terminated or truncated:
            env.reset()
            episodes += 1
    wall = time.perf_counter() - began
    env.close()
    return steps / wall, steps / (cpu_seconds() - cpu), episodes


print("| arguments | episodes | steps/s | steps per CPU second | target |\n| --- | --- | --- | --- | --- |")
is_met = True
for arguments, steps, target in CASES:
    rate, cpu_rate, episodes = measure(arguments, steps)
    print(f"| {arguments} | {episodes} | {rate:.0f} | {cpu_rate:.0f} | {target or ''} |", flush=True)
    is_met &= rate >= target
sys.exit(0 if is_met else 1)
