"""The drone from above, among what it knows at its own height."""

import numpy as np
from numpy.typing import NDArray

from .protocol import Message
from .simulator import Simulator

#: The picture's side, in pixels and in metres. Video encoders want a multiple of 16.
SIDE, SPAN = 256, 20.0
_PIXEL = SPAN / SIDE
#: Of the simulator's map, m. A smaller ball may hold no voxel, and so count as seen.
_VOXEL = 0.1
_COLOURS = {
    "free": (238, 242, 232),
    "unseen": (196, 200, 206),
    "obstacle": (92, 68, 48),
    "outside": (120, 124, 130),
    "mover": (230, 159, 0),
    "goal": (0, 158, 115),
    "drone": (0, 90, 200),
}
_CORNERS = ("min", "max", "base", "center", "from", "to", "a", "b", "c")


def draw(simulator: Simulator, state: Message) -> NDArray[np.uint8]:
    """Rows by columns by RGB, with x to the right and y up. The drone is in the middle."""
    centre = np.array(state["position"])
    offsets = (np.arange(SIDE) - (SIDE - 1) / 2) * _PIXEL
    points = centre + np.stack([*np.meshgrid(offsets, -offsets), np.zeros((SIDE, SIDE))], axis=-1)
    setup = simulator.setup

    def near(corners: NDArray[np.float64], radius: float) -> NDArray[np.bool_]:
        """The pixels within a radius of the rectangle round some points."""
        low, high = corners.min(axis=0)[:2], corners.max(axis=0)[:2]
        gap = points[..., :2] - np.clip(points[..., :2], low, high)
        within: NDArray[np.bool_] = np.hypot(gap[..., 0], gap[..., 1]) <= radius
        return within

    picture = np.full((SIDE, SIDE, 3), _COLOURS["free"], np.uint8)
    if "sensor" in setup:
        picture[~simulator.seen(points, _VOXEL)] = _COLOURS["unseen"]
    picture[simulator.field(points)[0] < _PIXEL / 2] = _COLOURS["obstacle"]
    picture[~near(np.array([setup["bounds"]["min"], setup["bounds"]["max"]]), 0)] = _COLOURS["outside"]
    for mover in simulator.movers():
        shape = mover["shape"]
        corners = np.array([shape[key] for key in _CORNERS if key in shape])
        picture[near(corners, max(shape.get("radius", 0), _PIXEL))] = _COLOURS["mover"]
    for goal in state["goals"]:
        # One that is out of view is shown at the edge, in its direction.
        offset = np.array(goal["position"]) - centre
        shown = centre + offset / max(1.0, np.abs(offset[:2]).max() / (SPAN / 2))
        picture[near(shown[None], 4 * _PIXEL)] = _COLOURS["goal"]
    picture[near(centre[None], max(setup["radius"], 2 * _PIXEL))] = _COLOURS["drone"]
    return picture
