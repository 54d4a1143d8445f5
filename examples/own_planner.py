"""A planner with no dependencies: `std-trees fly forest --planner "exec:python3 own_planner.py"`.

At each tick it probes a fan of straight lines in the distance field, and flies along the best.
"""

import json
import math
import sys
from array import array
from typing import Any

CRUISE = 2.0  # m/s
STEPS = [0.2 * i for i in range(1, 13)]  # along each line, m
TURNS = [0.12 * i for i in range(-13, 14)]  # from the goal's bearing, rad


def ask(message: dict[str, Any], payload: bytes = b"") -> Any:
    sys.stdout.buffer.write(json.dumps(message).encode() + b"\n" + payload)
    sys.stdout.buffer.flush()
    return json.loads(sys.stdin.buffer.readline())


setup = json.loads(sys.stdin.buffer.readline())["setup"]
state = ask({"type": "hello", "protocol": 1})
while state["type"] == "state":
    here = state["position"]
    x, y, z = (to - at for to, at in zip(state["goals"][0]["position"] if state["goals"] else here, here, strict=True))
    far, level, bearing = math.hypot(x, y, z) + 1e-9, math.hypot(x, y), math.atan2(y, x)
    lines = [[level * math.cos(bearing + t) / far, level * math.sin(bearing + t) / far, z / far] for t in TURNS]
    points = array("d", [here[i] + min(step, far) * line[i] for line in lines for step in STEPS for i in range(3)])
    answer = ask({"type": "field", "bytes": 8 * len(points)}, points.tobytes())
    distances = array("d", sys.stdin.buffer.read(answer["bytes"]))[::4]  # each is followed by its gradient

    options = []
    for n, (turn, line) in enumerate(zip(TURNS, lines, strict=True)):
        along = zip(STEPS, distances[n * len(STEPS) :], strict=False)
        free = next((step - 0.2 for step, room in along if room < setup["radius"] + 0.15), STEPS[-1])
        keeps_course = sum(a * b for a, b in zip(line, state["velocity"], strict=True))
        options.append((free - 0.5 * abs(turn) + 0.2 * keeps_course, min(CRUISE, free, 1.5 * far), line))
    _, speed, line = max(options)
    state = ask({"type": "velocity", "velocity": [speed * axis for axis in line]})
