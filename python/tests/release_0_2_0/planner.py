"""A planner that ran on release 0.2.0. It writes the flight's outcome into the current folder."""

from pathlib import Path

import numpy as np

from std_trees import Flight

flight = Flight()
for state in flight:
    position = np.array(state["position"])
    distance, _ = flight.field(position)
    assert distance > flight.setup["radius"] and flight.seen(position) and flight.movers() == []
    assert flight.scan() is None
    flight.command({"type": "velocity", "velocity": 1.5 * (state["goals"][0]["position"] - position)})
Path("outcome.txt").write_text(flight.result["outcome"])
