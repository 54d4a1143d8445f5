"""Fly the std-trees-sim multirotor simulator from Python. Importing it registers ``StdTrees-v0`` with Gymnasium."""

import gymnasium

from .env import FlightEnv
from .planner import Flight
from .protocol import Message, SimulatorError
from .simulator import Simulator

__all__ = ["Flight", "FlightEnv", "Message", "Simulator", "SimulatorError"]

gymnasium.register("StdTrees-v0", entry_point="std_trees.env:FlightEnv")
