"""Studies, with Python functions among the algorithms."""

import contextlib
import functools
import pathlib
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import netrel
import pandas as pd
import pytest

SMALL = {"target": 0.9, "replications": 3, "evaluations": 60, "out": "study"}


def tosses(search, chance=0.7):
    """Uses the module's one generator, which only runs that take turns can replay from."""
    random.seed(search.seed)
    while True:
        search.evaluate(link.index for link in search.links if random.random() < chance)


def without_times(table):
    return table.drop(columns=[name for name in table if "second" in name])


def test_a_comparison_has_the_commands_runs(command):
    study = netrel.compare(
        "islands.csv", ["nce", "nga:population=20"], **SMALL | {"evaluations": 500}
    )
    flags = "--algorithms nce,nga:population=20 --target 0.9 --replications 3 --evaluations 500"
    assert command(f"compare islands.csv {flags} --out other").returncode == 0
    expected = pd.read_csv("other/runs.csv")
    columns = ["algorithm", "seed", "cost", "reliability", "evaluations"]
    assert list(study.to_pandas()) == list(expected)
    pd.testing.assert_frame_equal(study.to_pandas()[columns], expected[columns], check_dtype=False)
    assert repr(study) == "<netrel.Study: 6 runs in study>" and study.findings
    assert study._repr_svg_().startswith("<svg") and "overall" in study.tables


def test_a_function_has_the_runs_of_the_same_algorithm_as_a_program():
    pathlib.Path("tosses.py").write_text("""
import json, random
problem = json.loads(input())
random.seed(problem["seed"])
while True:
    links = [it for it in range(len(problem["links"])) if random.random() < problem["parameters"]["chance"]]
    print(json.dumps({"links": links}), flush=True)
    input()
""")
    start = (
        'replications = 3\nevaluations = 50\n[[instances]]\nfile = "islands.csv"\ntarget = 0.99\n'
    )
    algorithm = '[[algorithms]]\nname = "tosses"\nchance = [0.7, 0.9]\n'
    pathlib.Path("function.toml").write_text(start + algorithm)
    pathlib.Path("program.toml").write_text(
        f"{start}{algorithm}command = ['{sys.executable}', 'tosses.py']"
    )
    function = ("tosses", lambda search: tosses(search, **search.parameters))
    studies = [netrel.run("function.toml", [function]), netrel.run("program.toml")]
    ours, theirs = (without_times(it.to_pandas()).drop(columns="revision") for it in studies)
    assert len(ours) == 6 and ours.cost.nunique() > 1
    pd.testing.assert_frame_equal(ours, theirs)


def test_a_function_that_the_file_does_not_name_joins_it(root):
    study = netrel.run(root / "experiments/example.toml", tosses, replications=1, evaluations=300)
    assert {"tosses", "nce"} <= {row["algorithm"].split(":")[0] for row in study.rows()}


def test_a_search_has_the_problem_and_ends_at_its_budget(five):
    seen = []

    def whole(search):
        seen.append((search, search.evaluate(range(10)), search.best_cost, search.remaining))
        while True:
            with contextlib.suppress(Exception):
                search.evaluate([0])

    study = netrel.compare([five], [whole], **SMALL)
    search, evaluation, best_cost, remaining = seen[0]
    assert (search.nodes, search.target, search.evaluations) == (5, 0.9, 60)
    assert [link.cost for link in search.links] == [cost for *_, cost in five.edges(data="cost")]
    assert (evaluation.cost, evaluation.feasible, best_cost, remaining) == (55, True, 55, 59)
    assert [(row["evaluations"], row["stop_reason"]) for row in study.rows()] == [
        (60, "budget")
    ] * 3
    with pytest.raises(RuntimeError, match="has ended"):
        search.evaluate([0])


def divides(search):
    search.evaluate(range(10))
    return 1 / 0


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (divides, r"(?s)Traceback.*in divides.*1 / 0.*ZeroDivisionError"),
        (lambda search: search.evaluate([10]), "ValueError: there is no link 10"),
        (lambda search: sys.exit(3), "SystemExit: 3"),
        (lambda search: None, "before it evaluated any design"),
        (lambda: None, "TypeError"),
        (
            lambda search: ThreadPoolExecutor().submit(search.evaluate, []).result(),
            "only on the thread",
        ),
    ],
)
def test_a_function_that_breaks_down_fails_only_its_own_runs(five, function, cause):
    with pytest.warns(netrel.NetrelWarning):
        runs = netrel.compare(five, ["annealing", ("broken", function)], **SMALL).to_pandas()
    broken = runs[runs.algorithm == "broken"]
    assert list(broken.stop_reason) == ["error"] * 3 and broken.error.str.contains(cause).all()
    assert "error" not in set(runs[runs.algorithm == "annealing"].stop_reason)


def test_an_interrupted_study_keeps_its_finished_runs_and_goes_on(five):
    seeds = []

    def interrupted(search):
        seeds.append(search.seed)
        if len(seeds) == 3:
            search.evaluate(range(10))
            raise KeyboardInterrupt
        tosses(search)

    with pytest.raises(KeyboardInterrupt):
        netrel.compare(five, [interrupted], threads=1, **SMALL)
    resumed = netrel.compare(five, [interrupted], **SMALL)
    assert len(seeds) == 4 and seeds[3] == seeds[2]
    whole = netrel.compare(five, [interrupted], threads=4, **SMALL | {"out": "whole"})
    pd.testing.assert_frame_equal(*(without_times(it.to_pandas()) for it in (resumed, whole)))


def test_a_changed_function_is_noticed_and_the_command_cannot_replay_it(five, command):
    netrel.compare(five, [functools.partial(tosses, chance=0.8)], **SMALL)
    with pytest.warns(netrel.NetrelWarning, match="tosses is now at revision"):
        netrel.compare(five, [functools.partial(tosses, chance=0.9)], **SMALL)
    assert command("report study").returncode == 0
    assert "is the Python function tosses" in pathlib.Path("study/report.html").read_text()
    assert "only its script can run" in command("replay study --row 1").stderr


def test_shards_merge_into_the_whole_study(five):
    arguments = ([five, five.subgraph(range(4))], [tosses, "annealing"])
    shards = [netrel.compare(*arguments, **SMALL | {"out": None}, shard=f"{it}/2") for it in (1, 2)]
    with pytest.raises(ValueError, match="shards need merging"):
        shards[0].to_pandas()
    studies = [
        netrel.merge([it.folder for it in shards], "merged"),
        netrel.compare(*arguments, **SMALL),
    ]
    pd.testing.assert_frame_equal(*(without_times(it.to_pandas()) for it in studies))
    assert "has 12 runs" in str(netrel.compare(*arguments, **SMALL, dry_run=True))


@pytest.mark.parametrize(
    ("error", "algorithms"),
    [
        (ValueError, []),
        (ValueError, ["magic"]),
        (ValueError, [tosses, tosses]),
        (ValueError, [("a,b", tosses)]),
        (TypeError, [3]),
    ],
)
def test_bad_algorithms_are_refused_before_any_run(five, error, algorithms):
    with pytest.raises(error):
        netrel.compare(five, algorithms, **SMALL)
    assert not pathlib.Path("study").exists()


class Tosser:
    def __init__(self, chance):
        self.chance = chance

    def __call__(self, search):
        tosses(search, self.chance)


@pytest.mark.parametrize("make", [Tosser, lambda chance: lambda search: tosses(search, chance)])
def test_a_changed_closure_or_object_is_noticed(five, make):
    for _ in range(2):
        netrel.compare(five, [make(0.8)], **SMALL)
    with pytest.warns(netrel.NetrelWarning, match="is now at revision"):
        netrel.compare(five, [make(0.9)], **SMALL)
