"""Tuning, by netrel's races and by other tools."""

import ast
import subprocess
import sys

import netrel
import pytest

SMALL = {"target": 0.9, "replications": 2, "evaluations": 30, "out": "study"}


def network(seed):
    return netrel.generate(6, seed=seed, link_reliability=0.9)


def cheapest(search):
    """Offers so many of the cheapest links, and crashes if they are more than twelve."""
    count = search.parameters["count"]
    assert count <= 12
    ranked = sorted(search.links, key=lambda link: link.cost)
    search.evaluate(link.index for link in ranked[:count])


cheapest.ranges = {"count": {"from": 5, "to": 15, "whole": True}}


def test_a_function_is_tuned_beside_a_built_in_algorithm():
    with pytest.warns(netrel.NetrelWarning, match="the tuning goes on"):
        study = netrel.compare(
            network(1), ["nce", cheapest], tune=80, train=[network(2), network(3)], **SMALL
        )
    raced = study.to_pandas("tuning")
    assert raced.groupby("algorithm").size()["nce"] == 80
    assert set(raced["count"].dropna()) <= set(range(5, 16))
    winner = study.to_pandas("winners").set_index("algorithm").winner["cheapest"]
    assert 6 <= int(winner.removeprefix("count=")) <= 12


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({"tune": 20}, "name them with train"),
        ({"tune": 20, "train": network(1)}, "is also the test instance"),
        ({"train": network(2)}, "no use without tune"),
    ],
)
def test_tuning_needs_instances_of_its_own(keywords, expected):
    with pytest.raises(ValueError, match=expected):
        netrel.compare(network(1), ["nce"], **keywords, **SMALL)


def printed_by(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, check=True).stdout


def test_the_example_for_optuna_beats_the_default_population(root):
    best = ast.literal_eval(printed_by(root / "examples/with_optuna.py"))
    assert set(best) == {"population", "mutation"} and best["population"] < 600


def test_the_example_for_irace_prints_the_cost_of_one_run(root):
    # irace gives the numbers of the candidate and the instance, the seed, the instance, and the values.
    arguments = ["1", "1", "77", "100", "population=20", "mutation=0.9"]
    cost = float(printed_by(root / "examples/irace/target_runner.py", *arguments))
    instance = netrel.generate(15, seed=100, link_reliability=0.9)
    keywords = {"seed": 77, "evaluations": 10_000, "parameters": {"population": 20}}
    assert cost == netrel.run_once(instance, "ls-nga", 0.95, **keywords).cost
