"""Steers through a forest by a depth image, and saves the episode: `std-trees replay episode.json.gz`."""

import gymnasium
import numpy as np

import std_trees

env = gymnasium.make("StdTrees-v0", level="forest", image={"type": "depth", "mount": "gimbal"}, yaw=True)
observation, info = env.reset(seed=3)
# Each column's angle to the left of the view's centre, rad.
angles = np.arctan(np.linspace(63, -63, 64) / 64)
is_over = False
while not is_over:
    goal = observation["goal"]
    bearing, far = np.arctan2(goal[1], goal[0]), float(np.linalg.norm(goal))
    # The nearest thing at the drone's height in each column, and then in the columns beside it too.
    nearest = np.minimum(observation["image"][18:30].min(axis=0), min(far, 4))
    room = np.lib.stride_tricks.sliding_window_view(np.pad(nearest, 9, "edge"), 19).min(axis=1)
    heading = bearing + angles[np.argmax(room - np.abs(angles))]
    speed = min(0.3, 0.2 * far)
    action = [speed * np.cos(heading), speed * np.sin(heading), 0.2 * goal[2], bearing / np.pi]
    observation, reward, terminated, truncated, info = env.step(action)
    is_over = terminated or truncated

assert isinstance(env.unwrapped, std_trees.FlightEnv)
env.unwrapped.save_record("episode.json.gz")
env.close()
print(f"{info['outcome']} after {info['time']:.2f} s, hash {info['hash']}")
