import json
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, with the examples in it."""
    shutil.copytree(ROOT / "data/examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program():
    """The command that the wheel installs."""
    return shutil.which("netrel", path=Path(sys.executable).parent)


@pytest.fixture
def command(program):
    def run(words):
        arguments = [program, *words.split()]
        return subprocess.run(arguments, capture_output=True, text=True, timeout=300)

    return run


@pytest.fixture
def printed(command):
    return lambda words: json.loads(command(f"{words} --json").stdout)


@pytest.fixture
def five():
    """A complete graph on five nodes, with costs."""
    graph = nx.complete_graph(5)
    for number, (u, v) in enumerate(graph.edges):
        graph.edges[u, v].update(cost=1 + 7 * number % 10, reliability=0.8)
    return graph
