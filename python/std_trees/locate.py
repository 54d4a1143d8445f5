"""Finds the npm package's command line."""

import os
import shutil
from pathlib import Path

from .protocol import SimulatorError

_MAIN = Path("dist", "cli", "main.js")
# Where this file lies in a checkout or in the npm package, unless pip has copied it elsewhere.
_OWN_PACKAGE = Path(__file__).resolve().parent.parent.parent


def _with_node(main: Path) -> list[str]:
    node = shutil.which("node")
    if node is None:
        raise SimulatorError("the simulator needs Node.js 20.19 or later, and there is no `node` on the PATH")
    return [node, str(main)]


def find_simulator() -> list[str]:
    """The words that start ``std-trees``. Nothing is ever downloaded."""
    if named := os.environ.get("STD_TREES_SIM"):
        if not Path(named, _MAIN).is_file():
            raise SimulatorError(
                f"STD_TREES_SIM is {named}, which has no {_MAIN}; "
                "name the npm package's folder, or a checkout in which `npm install` has run"
            )
        return _with_node(Path(named, _MAIN).resolve())

    folders = [Path.cwd(), *Path.cwd().parents]
    checkouts = [folder for folder in folders if Path(folder, "python", "std_trees").is_dir()]
    for package in [_OWN_PACKAGE, *(folder / "node_modules" / "std-trees-sim" for folder in folders), *checkouts]:
        if (package / _MAIN).is_file():
            return _with_node(package / _MAIN)
    if installed := shutil.which("std-trees"):
        return [installed]
    raise SimulatorError(
        "the npm package std-trees-sim was not found. Install Node.js 20.19 or later, then either run "
        "`npm install git+file:///path/to/checkout` in this folder, or run `npm install` in a checkout and set "
        "STD_TREES_SIM to that checkout's path"
    )
