import json
import pickle
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from std_trees import FlightEnv, SimulatorError


def fly(env, policy, seed=1):
    observation, _ = env.reset(seed=seed)
    total = 0
    while True:
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        total += reward
        if terminated or truncated:
            return total, terminated, info


class Checked(gymnasium.Wrapper):
    def check(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            check_env(self.unwrapped, skip_render_check=self.render_mode is None)
        return True


@pytest.mark.parametrize(
    "arguments",
    [
        {"render_mode": "rgb_array"},
        {"image": "depth", "yaw": True},
        {"image": {"type": "lidar", "range": 7.3}, "action": "jerk"},
        {"action": "rotors"},
        {"action": "goal", "ticks_per_step": 2},
    ],
    ids=str,
)
def test_check_env(arguments):
    with Checked(gymnasium.make("StdTrees-v0", settings={"forest.density": 0.02}, **arguments)) as env:
        assert env.check()


@pytest.mark.parametrize("context", ["fork", "spawn"])
def test_async_vector_env_passes_check_env_and_flies_as_single_ones(context):
    settings = {"timeout": 0.2, "forest.density": 0.02}

    def make():
        return Checked(gymnasium.make("std_trees:StdTrees-v0", image="depth", settings=settings))

    envs = gymnasium.vector.AsyncVectorEnv([make, make], context=context)
    try:
        assert envs.call("check") == (True, True)
        envs.reset(seed=[5, 6])
        actions = np.array([[0, 1, 0], [1, 0, 0]], np.float32)
        for _ in range(10):
            observations, _, _, truncated, infos = envs.step(actions)
        assert truncated.all()
        assert (envs.step(actions)[4]["time"] == 0).all()
    finally:
        envs.close()
    with make() as env:
        for i, seed in enumerate([5, 6]):
            env.reset(seed=seed)
            for _ in range(10):
                observation, _, _, _, info = env.step(actions[i])
            assert info["hash"] == infos["hash"][i]
            assert (observation["image"] == observations["image"][i]).all()


def test_a_seed_grows_the_forest_that_the_command_line_does(cli, tmp_path):
    with FlightEnv(image="lidar") as env:
        images = [env.reset(seed=seed)[0]["image"] for seed in (7, None, None, 7)]
        env.save_record(tmp_path / "start.json")
    assert [np.array_equal(images[0], image) for image in images] == [True, False, False, True]
    assert not np.array_equal(images[1], images[2])
    cli("fly", "forest", "--seed", 7, "--set", "timeout=0.1", "--record", "flown.json")
    ours, theirs = (json.loads((tmp_path / name).read_text())["level"] for name in ("start.json", "flown.json"))
    assert ours["obstacles"] == theirs["obstacles"]


def test_the_first_observation(hall):
    with FlightEnv(hall, image="depth") as env:
        observation, info = env.reset()
    assert observation["state"].tolist() == [0, 0, 1.5, *[0] * 9, 1, 0, 0, 0]
    assert observation["goal"].tolist() == [6, 0, 0]
    assert observation["image"].shape == (48, 64)
    assert np.allclose(observation["image"], 8)
    assert info["clearance"] == 8


@pytest.mark.parametrize("action", ["velocity", "goal"])
def test_arriving_earns_the_distance_and_a_bonus(hall, action):
    hall["goals"].insert(0, {"position": [3, 0, 1.5], "passRadius": 0.5})
    with FlightEnv(hall, action=action) as env:
        total, terminated, info = fly(env, lambda observation: 0.2 * observation["goal"])
    assert (terminated, info["outcome"], info["is_success"]) == (True, "reached", True)
    assert total == pytest.approx(16, abs=0.11)


def test_a_crash_terminates_and_a_time_out_truncates(hall):
    with FlightEnv(hall) as env:
        total, terminated, info = fly(env, lambda _: [1, 0, 0])
        assert (terminated, info["outcome"]) == (True, "collided")
        assert total == pytest.approx(6 - 1.8 - 10, abs=0.06)
        env.reset(options={"settings": {"timeout": 0.02}})
        assert env.step([0, 0, 0])[1:4] == (0, False, True)


def test_actions_are_shares_of_the_limits(hall):
    with FlightEnv(hall, action="jerk", ticks_per_step=10, settings={"limits.jerk": np.float32(10)}) as env:
        env.reset()
        assert env.step([0.5, 0, 0])[0]["state"][6] == pytest.approx(0.5 * 10 * 0.2)


@pytest.mark.parametrize("action", ["velocity", "jerk", "rotors", "goal"])
def test_a_recorded_episode_replays_to_the_same_hash(action, cli, tmp_path):
    with FlightEnv(action=action, settings={"wind": {"mean": [2, 0, 0], "gust": 1}}) as env:
        env.reset(seed=2)
        env.action_space.seed(2)
        for _ in range(3 if action == "goal" else 100):
            info = env.step(env.action_space.sample())[4]
        env.save_record(tmp_path / "episode.json.gz")
    replayed = cli("replay", "episode.json.gz")
    assert (replayed["same"], replayed["hash"]) == (True, info["hash"])


def test_bad_input_names_its_cause_and_loses_nothing(hall, tmp_path):
    with pytest.raises(SimulatorError, match='did you mean "forest"'):
        FlightEnv("forrest")
    with pytest.raises(ValueError, match="action must be one of"):
        FlightEnv(action="thrust")
    with FlightEnv(hall) as env:
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step([0, 0, 0])
        env.reset()
        with pytest.raises(ValueError, match="finite"):
            env.step([np.nan, 0, 0])
        with pytest.raises(ValueError, match="shape"):
            env.step([0, 0])
        with pytest.raises(SimulatorError, match="it is a folder"):
            env.save_record(tmp_path)
        with pytest.raises(SimulatorError, match=r"limits\.velocity"):
            env.reset(options={"settings": {"limits.velocity": -1}})
        assert env.step([0, 0, 0])[4]["time"] == 0.02


def test_a_vector_environment_keeps_fractions_after_a_whole_number(hall):
    nearer = hall | {"start": {"position": [0.25, 0, 1.5]}}
    envs = gymnasium.vector.SyncVectorEnv(
        [lambda: FlightEnv(hall, ticks_per_step=50), lambda: FlightEnv(nearer, ticks_per_step=10)]
    )
    try:
        assert envs.reset()[1]["clearance"].tolist() == [8, 7.75]
        assert envs.step(np.zeros((2, 3), np.float32))[4]["time"].tolist() == [1, 0.2]
    finally:
        envs.close()


def test_a_pickled_environment_flies_as_the_first_in_a_process_of_its_own(hall):
    with gymnasium.make("StdTrees-v0", level=hall, action="jerk") as env, pickle.loads(pickle.dumps(env)) as copy:
        assert copy.unwrapped.simulator.pid != env.unwrapped.simulator.pid
        for each in (env, copy):
            each.reset(seed=1)
        assert env.step([1, 0, 0])[4] == copy.step([1, 0, 0])[4]


def test_the_picture_shows_each_thing_where_it_is_and_changes_no_flight(hall):
    drifting = {"waves": [{"amplitude": [0, 1, 0], "period": 1000, "phase": np.pi / 2}]}
    hall["obstacles"].append({"type": "sphere", "center": [3, 1, 1.5], "radius": 0.4, "motion": drifting})
    with FlightEnv(hall, render_mode="rgb_array") as env, FlightEnv(hall) as unseen:
        for each in (env, unseen):
            each.reset(seed=1)
            each.step([0, 0, 0])
        picture = env.render()
        assert env.step([1, 0, 0])[4] == unseen.step([1, 0, 0])[4]
    assert (picture.shape, picture.dtype) == ((256, 256, 3), np.uint8)

    def colour(x, y):
        return tuple(picture[int(128 - 12.8 * y), int(128 + 12.8 * x)])

    drone, goal, wall, mover, outside, free = (
        colour(*at) for at in [(0, 0), (6, 0), (8.5, 1), (3, 2), (0, 4), (3, -2)]
    )
    assert len({drone, goal, wall, mover, outside, free}) == 6
    assert (colour(7.8, 1), colour(3, 1), colour(8.2, -2), colour(-2.3, 0)) == (free, free, wall, outside)
