"""The functions give what the commands do."""

import dataclasses
import inspect
import itertools
import math
import pathlib
import pickle
import random
import re
import subprocess
import sys
import typing
from xml.etree import ElementTree

import netrel
import networkx as nx
import numpy as np
import pytest
from netrel._keywords import Reading


def enumerated(graph, links, terminals):
    """The reliability with only these links, by trying every state."""
    total = 0.0
    for states in itertools.product([True, False], repeat=len(links)):
        working = nx.empty_graph(graph)
        working.add_edges_from((it.source, it.target) for it in itertools.compress(links, states))
        if set(terminals) <= nx.node_connected_component(working, terminals[0]):
            chances = zip(links, states, strict=True)
            total += math.prod(it.reliability if up else 1 - it.reliability for it, up in chances)
    return total


def assert_agrees(answer, printed, besides=()):
    for name in printed.keys() - {"seconds", "interrupted", "notes", "warnings", *besides}:
        value = getattr(answer, name)
        value = dataclasses.asdict(value) if dataclasses.is_dataclass(value) else value
        assert (list(value) if isinstance(value, tuple) else value) == printed[name], name


@pytest.mark.parametrize(
    "name", ["reliability", "solve", "frontier", "generate", "compare", "run", "merge"]
)
def test_every_flag_is_a_keyword(command, name):
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(f"{name} --help").stdout, re.MULTILINE)
    keywords = {it.rstrip("_") for it in inspect.signature(getattr(netrel, name)).parameters}
    if "reading" in keywords:
        keywords |= set(Reading.__annotations__)
    without_use = {"generate": "threads", "merge": "threads", "compare": "draw"}
    idle = {"help", "json", without_use.get(name)}
    assert len(flags) > 2 and {flag.replace("-", "_") for flag in flags} - keywords <= idle


def test_the_keywords_for_type_checkers_are_those_that_are_declared(root):
    script = [sys.executable, root / "scripts/write_keywords.py"]
    written = subprocess.run(script, capture_output=True, text=True, check=True).stdout
    assert written == inspect.getsource(netrel._keywords)


@pytest.mark.parametrize("name", sorted(set(netrel.__all__) - {"__version__"}))
def test_type_hints_resolve_at_run_time(name):
    item = getattr(netrel, name)
    methods = inspect.getmembers(item, inspect.isroutine) if inspect.isclass(item) else []
    for each in [item, *(method for name, method in methods if not name.startswith("_"))]:
        assert typing.get_type_hints(each).keys() >= getattr(each, "__annotations__", {}).keys()


def test_a_design_is_the_commands_from_the_same_seed(command, printed):
    pathlib.Path("sites.csv").write_text(command("generate --nodes 25 --distances --seed 4").stdout)
    expected = printed(
        "solve sites.csv --target 0.9 --link-reliability 0.8 --evaluations 500 --seed 7"
    )
    network = netrel.generate(25, distances=True, seed=4)
    design = netrel.solve(network, 0.9, link_reliability=0.8, evaluations=500, seed=7, threads=3)
    assert_agrees(design, expected, besides=["links"])
    assert [(it.source, it.target) for it in design.links] == [
        (int(it["source"]), int(it["target"])) for it in expected["links"]
    ]


def test_an_estimate_is_the_commands_from_the_same_seed(printed):
    found = netrel.reliability("islands.csv", method="monte-carlo", samples=1e5, seed=5, critical=2)
    expected = printed(
        "reliability islands.csv --method monte-carlo --samples 1e5 --seed 5 --critical 2"
    )
    assert_agrees(found, expected, besides=["critical_links", "likeliest_failures"])
    assert "monte-carlo" in repr(found)
    assert list(found.to_pandas("critical_links").source) == [
        it["source"] for it in expected["critical_links"]
    ]


def test_a_budget_and_a_frontier_are_the_commands(command, printed):
    design = netrel.solve("islands.csv", budget=1000)
    work = ["links", "evaluations", "subproblems"]
    assert_agrees(design, printed("solve islands.csv --budget 1000"), besides=work)
    assert str(design) + "\n" == command("solve islands.csv --budget 1000").stdout
    found = netrel.frontier("islands.csv", 0.99, "99.9%")
    expected = printed("frontier islands.csv --from 0.99 --to 0.999")["designs"]
    assert found.complete and list(found.to_pandas().cost) == [it["cost"] for it in expected]
    assert [it.size() for it in found.to_networkx()] == [len(it["links"]) for it in expected]


def test_a_design_reads_back_with_its_own_reliability(five):
    design = netrel.solve(five, target=0.9)
    assert design.reliability == pytest.approx(enumerated(five, design.links, list(five)))
    for again in (design.to_networkx(), design.to_pandas()):
        found = netrel.reliability(again)
        assert found.reliability == pytest.approx(design.reliability)
        assert found.to_networkx().size() == len(design.links)
        assert found.to_pandas().reliability[0] == found.reliability


def test_a_target_out_of_reach_is_an_answer_with_a_warning(five):
    with pytest.warns(netrel.NetrelWarning, match="no design reaches"):
        design = netrel.solve(five, target=0.9999)
    assert (design.status, design.cost, design.links) == ("infeasible", None, ())
    assert design._repr_svg_() is None and "infeasible" in repr(design)
    with pytest.raises(ValueError, match="no design"):
        design.save("plan.html")


def test_answers_have_pictures_in_which_names_stay_text_and_survive_pickling(five):
    graph = nx.relabel_nodes(five, {0: "<b>&"})
    answers = [netrel.read(graph), netrel.reliability(graph), netrel.solve(graph, 0.9)]
    for answer in answers:
        assert "<b>&" in "".join(ElementTree.fromstring(answer._repr_svg_()).itertext())
    for answer in [*answers, netrel.frontier(graph, 0.5, 0.9)]:
        copy = pickle.loads(pickle.dumps(answer))
        assert (copy, str(copy), copy._repr_svg_()) == (answer, str(answer), answer._repr_svg_())
        assert repr(copy).startswith(f"<netrel.{type(answer).__name__}")


def test_save_writes_what_out_does(five):
    design = netrel.solve(five, 0.9, out=["one.csv", pathlib.Path("one.html")])
    for ending in ("csv", "html"):
        design.save(f"other.{ending}")
        assert (
            pathlib.Path(f"one.{ending}").read_text() == pathlib.Path(f"other.{ending}").read_text()
        )
    with pytest.raises(ValueError, match="must end in"):
        design.save("design.doc")


@pytest.mark.parametrize("terminals", [None, [0, 4], [1, 2, 3]])
def test_the_evaluator_agrees_with_enumeration(five, terminals):
    rng = random.Random(1)
    nx.set_edge_attributes(five, {edge: rng.random() for edge in five.edges}, "reliability")
    network = netrel.read(five, terminals=terminals)
    evaluator = network.evaluator()
    for size in range(9):
        numbers = rng.sample(range(10), size)
        expected = enumerated(five, [network.links[it] for it in numbers], network.terminals)
        assert evaluator(numbers + numbers) == pytest.approx(expected)
        assert evaluator.unreliability(np.array(numbers, dtype=int)) == pytest.approx(1 - expected)


def test_the_evaluator_takes_many_links_and_refuses_what_is_no_link():
    grid = nx.grid_2d_graph(7, 7)
    evaluator = netrel.read(grid, link_reliability=0.9).evaluator()
    grid.remove_edge(*next(iter(grid.edges)))
    expected = netrel.reliability(grid, link_reliability=0.9).reliability
    assert evaluator(range(1, 84)) == pytest.approx(expected)
    for error, links in [(ValueError, [84]), (ValueError, [-1]), (ValueError, [10**30])]:
        pytest.raises(error, evaluator, links)
    for links in [3, [True, False], np.array([True]), [0.5], [(0, 1)]]:
        pytest.raises(TypeError, evaluator, links)


def test_the_command_has_its_exit_statuses(command):
    words = ["--version", "solve", "solve islands.csv --target 1"]
    assert [command(each).returncode for each in words] == [0, 2, 3]
    assert command("--version").stdout == f"netrel {netrel.__version__}\n"
