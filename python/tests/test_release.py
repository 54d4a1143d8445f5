"""release_0_2_0 holds what that release offered, and programs that ran on it. Never edit them to pass a test."""

import inspect
import json
import runpy
import sys
from operator import attrgetter
from pathlib import Path

import pytest

import std_trees

PINNED = Path(__file__).with_name("release_0_2_0")
#: For each public name: its arguments as name, kind and any default, or null if it is not called.
API = json.loads((PINNED / "api.json").read_text())


@pytest.mark.parametrize("name", API)
def test_a_public_name_keeps_its_arguments(name):
    member = attrgetter(name)(std_trees)
    assert name.split(".")[0] in std_trees.__all__
    if API[name] is None:
        return
    parameters = inspect.signature(member.__init__ if inspect.isclass(member) else member).parameters.values()
    now = [[p.name, p.kind.name, *([] if p.default is p.empty else [p.default])] for p in list(parameters)[1:]]
    assert [each for each in API[name] if each not in now] == []
    positional = [each for each in API[name] if each[1] != "KEYWORD_ONLY"]
    assert now[: len(positional)] == positional
    assert [each for each in now if each not in API[name] and len(each) < 3] == [], "a new argument needs a default"


def test_a_program_runs_episodes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path(str(PINNED / "episodes.py"))["info"]["is_success"]


def test_a_program_is_the_planner(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(std_trees.__file__).parents[1]))
    result = cli("fly", PINNED / "hop.json", "--planner", f'exec:"{sys.executable}" "{PINNED / "planner.py"}"')
    assert result["outcome"] == (tmp_path / "outcome.txt").read_text() == "reached"
