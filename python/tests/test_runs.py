"""One run: its tools, its budget of time, and the process that makes it."""

import os
import pathlib
import random
import signal
import subprocess
import sys
import time

import netrel
import numpy as np
import pytest

NETWORK = netrel.generate(7, link_reliability=0.9)
ALL = range(21)
SMALL = {"target": 0.9, "evaluations": 40, "replications": 4}
PATIENCE = 300


def tosses(search):
    rng, chance = random.Random(search.seed), search.parameters.get("chance", 0.7)
    while True:
        search.evaluate([link.index for link in search.links if rng.random() < chance])


def without_times(study):
    return [{key: it for key, it in row.items() if "seconds" not in key} for row in study.rows()]


@pytest.mark.parametrize("algorithm", ["nce:rho=0.1", tosses])
def test_one_run_with_a_rows_seed_is_that_row_and_needs_no_folder(algorithm):
    row = netrel.compare(NETWORK, algorithm, **SMALL, reference_seconds=0).rows()[2]
    before = sorted(pathlib.Path().rglob("*"))
    run = netrel.run_once(NETWORK, algorithm, 0.9, seed=row["seed"], evaluations=40)
    assert (run.cost, run.evaluations, run.feasible) == (row["cost"], 40, True)
    assert " ".join(str(link + 1) for link in run.links) == row["links"]
    assert run.calls["calls_estimate"] == row["calls_estimate"] and run.trace[-1][2] == run.cost
    assert sorted(pathlib.Path().rglob("*")) == before


def test_one_run_takes_parameters_and_raises_what_goes_wrong():
    def cost(algorithm, **parameters):
        return netrel.run_once(NETWORK, algorithm, 0.9, evaluations=500, parameters=parameters).cost

    assert cost("nce", c=np.int64(1)) == cost("nce:c=1") != cost("nce")
    assert cost(tosses, chance=1) > cost(tosses)
    for parameters in ({"rho": 2}, {"rho": "low"}, {"roh": 0.1}):
        with pytest.raises(ValueError, match="r(ho|oh)"):
            cost("nce", **parameters)
    with pytest.raises(ZeroDivisionError):
        cost(lambda search: 1 / 0)


def test_a_function_has_the_tools_of_the_built_in_algorithms():
    def probing(search):
        star = [link.index for link in search.links if 0 in (link.source, link.target)]
        assert search.is_connected(star) and not search.is_connected(star[1:])
        assert search.upper_bound(star) == pytest.approx(0.9**6)
        assert search.check_exactly(star).reliability == pytest.approx(0.9**6)
        cuts = search.likeliest_cuts(star, count=9)
        assert sorted(cut.links for cut in cuts) == [(link,) for link in star]
        poor, whole = search.evaluate_all([star, ALL])
        assert whole.feasible and not (poor.feasible or poor.refused_on_estimate)

    run = netrel.run_once(NETWORK, probing, 0.9)
    assert (run.evaluations, run.calls["calls_connected"], run.calls["calls_bound"]) == (2, 2, 1)


def spins(search):
    search.evaluate(ALL)
    while True:
        pass


@pytest.mark.parametrize("algorithm", [tosses, spins])
def test_a_functions_time_ends_its_run_and_its_evaluations_replay_it(algorithm):
    timed = netrel.run_once(NETWORK, algorithm, 0.99999, seconds=0.1)
    assert (timed.stop_reason, timed.error) == ("time-limit", None)
    if algorithm is tosses:
        again = netrel.run_once(NETWORK, tosses, 0.99999, evaluations=timed.evaluations)
        assert again.links == timed.links


def test_the_traces_end_at_each_runs_cost():
    study = netrel.compare(NETWORK, ["nce", tosses], **SMALL)
    ends = study.to_pandas("traces").groupby(["algorithm", "replication"], sort=False).last()
    for column in ("cost", "delta"):
        assert list(ends[column]) == list(study.to_pandas()[column])


def test_processes_make_the_same_runs_even_of_a_closure():
    def noting(search):
        pathlib.Path(f"pid-{os.getpid()}").touch()
        tosses(search)

    algorithms = [noting, "nce", ("broken", lambda search: 1 / 0)]
    with pytest.warns(netrel.NetrelWarning):
        apart = netrel.compare(NETWORK, algorithms, **SMALL, out="apart", processes=2)
    pids = {path.name for path in pathlib.Path().glob("pid-*")}
    with pytest.warns(netrel.NetrelWarning):
        here = netrel.compare(NETWORK, algorithms, **SMALL)
    assert without_times(apart) == without_times(here)
    assert pids and f"pid-{os.getpid()}" not in pids


def test_a_process_that_dies_ends_the_study_with_an_error():
    with pytest.raises(RuntimeError, match="a process died during a run of dies"):
        netrel.compare(NETWORK, [("dies", lambda search: os._exit(3))], **SMALL, processes=True)
    with pytest.raises(ValueError, match="processes is 0"):
        netrel.compare(NETWORK, tosses, **SMALL, processes=0)


def wait_until(holds):
    end = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < end
        time.sleep(0.01)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, 9])
def test_no_process_outlives_a_study_that_is_stopped(number):
    script = """
import os, pathlib, signal, netrel
signal.signal(signal.SIGINT, signal.default_int_handler)
def endless(search):
    pathlib.Path(f"pid-{os.getpid()}").touch()
    while True: pass
netrel.compare(netrel.generate(6, link_reliability=0.9), endless, 0.9, processes=2)
"""

    def is_gone(path):
        try:
            return ") Z" in pathlib.Path(f"/proc/{path.name[4:]}/stat").read_text()
        except OSError:
            return True

    parent = subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL)
    wait_until(lambda: len(list(pathlib.Path().glob("pid-*"))) == 2)
    parent.send_signal(number)
    assert parent.wait(PATIENCE) != 0
    wait_until(lambda: all(map(is_gone, pathlib.Path().glob("pid-*"))))


def test_a_function_gets_the_model_and_the_budget_once_it_says_that_it_handles_them():
    def mine(search):
        assert (search.target, search.budget, search.terminals) == (None, 150, (0, 2, 3))
        assert search.node_reliabilities == (0.99,) * 7 and search.risk_groups == ()
        assert not search.evaluate(ALL).feasible and search.best_unreliability == float("inf")
        assert any(cut.nodes for cut in search.likeliest_cuts(ALL))
        rng = random.Random(search.seed)
        while True:
            search.evaluate(rng.sample(ALL, 4))

    problem = {"budget": 150, "terminals": [1, 3, 4], "node_reliability": 0.99}
    sizes = {"evaluations": 400, "replications": 2}
    with pytest.raises(ValueError, match=r'attribute handles = \["model", "budget"\]'):
        netrel.compare(NETWORK, mine, **problem, **sizes)
    mine.handles = ["model", "budget"]
    study = netrel.compare(NETWORK, [mine, "kroese-ce"], **problem, **sizes)
    apart = netrel.compare(NETWORK, [mine, "kroese-ce"], **problem, **sizes, out="b", processes=2)
    assert without_times(study) == without_times(apart)
    runs, traces = study.to_pandas(), study.to_pandas("traces")
    assert runs.error.isna().all() and (runs.cost <= 150).all()
    assert list(traces.groupby("seed", sort=False).last().unreliability) == list(runs.unreliability)
    once = netrel.run_once(NETWORK, mine, **problem, evaluations=400, seed=int(runs.seed[0]))
    assert once.unreliability == runs.unreliability[0]
