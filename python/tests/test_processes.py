"""Ctrl-C, threads and forks. Each call here would take minutes, so the limits are far from tight."""

import multiprocessing
import pathlib
import re
import signal
import subprocess
import sys

import netrel
import pytest

PATIENCE = 30

# Another thread sends the signal, which it can only if the call has released the GIL.
SCRIPT = """
import os, signal, threading, time, networkx as nx, netrel
signal.signal(signal.SIGINT, signal.default_int_handler)
sites = netrel.generate(60, distances=True, link_reliability=0.8)
threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {}
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.parametrize(
    "call",
    [
        "netrel.solve(sites, 0.95, time_limit=600)",
        "netrel.frontier(sites, 0.5, 0.99, time_limit=600)",
        "netrel.reliability(sites, method='monte-carlo', samples=1e13)",
        "netrel.compare(sites, ['nga'], 0.95, evaluations=1e12)",
        "netrel.compare('islands.csv', [lambda search: time.sleep(600)], 0.99)",
        "netrel.run('silent.toml')",
    ],
)
def test_ctrl_c_ends_a_long_call(call):
    pathlib.Path("silent.toml").write_text(
        '[[instances]]\nfile = "islands.csv"\ntarget = 0.99\n'
        '[[algorithms]]\nname = "silent"\ncommand = ["sleep", "600"]\ntimeout = 600\n'
    )
    script = [sys.executable, "-c", SCRIPT.format(call)]
    ran = subprocess.run(script, capture_output=True, text=True, timeout=PATIENCE)
    complaints = [line for line in ran.stderr.splitlines() if "reference costs" not in line]
    assert (ran.stdout, complaints) == ("interrupted\n", [])
    assert not any(it.read_text() for it in pathlib.Path().glob("results/*/journal.jsonl"))


def test_ctrl_c_ends_the_command_in_a_study(program):
    words = "compare islands.csv --algorithms nga --target 0.99 --replications 1000000 --out study"
    with subprocess.Popen([program, *words.split()]) as process:
        for _ in range(6000):
            if pathlib.Path("study/journal.jsonl").exists():
                break
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.05)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == -signal.SIGINT


def test_a_forked_process_has_threads_of_its_own():
    design = netrel.solve("islands.csv", 0.999)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(netrel.solve, ("islands.csv", 0.999)).get(PATIENCE) == design


def test_the_manuals_examples_run(root):
    manual = (root / "docs/python.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    script = "".join(examples)
    pathlib.Path("example.py").write_text(script, encoding="utf-8")
    command = [sys.executable, "-W", "error", "example.py"]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=10 * PATIENCE)
    complaints = [line for line in ran.stderr.splitlines() if "reference costs" not in line]
    assert examples and (ran.returncode, complaints) == (0, [])
    for promised in re.findall(r"^print\(.*\)  # (.*)$", script, re.MULTILINE):
        assert promised in ran.stdout


def test_a_process_that_a_function_has_forked_does_not_keep_the_folder_locked():
    children = []

    def forking(search):
        children.append(multiprocessing.get_context("fork").Process(target=signal.pause))
        children[-1].start()
        search.evaluate(range(len(search.links)))

    try:
        for replications in (1, 2):
            study = netrel.compare("islands.csv", [forking], 0.99, replications=replications)
        assert len(study.rows()) == 2
    finally:
        for child in children:
            child.kill()
            child.join(PATIENCE)


def test_a_save_that_is_interrupted_leaves_the_old_file():
    script = """
import os, signal, threading, time, networkx as nx, netrel
signal.signal(signal.SIGINT, signal.default_int_handler)
grid = nx.grid_2d_graph(25, 25)
nx.set_edge_attributes(grid, 1, "cost")
design = netrel.solve(grid, 0.5, link_reliability=0.99, keep_existing=True, evaluations=1)
threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    while True:
        open("page.html", "w").close()
        design.save("page.html")
except KeyboardInterrupt:
    before = os.stat("page.html").st_ino
    time.sleep(3)
    print(before == os.stat("page.html").st_ino and not os.path.getsize("page.html"))
"""
    arguments = [sys.executable, "-W", "ignore", "-c", script]
    assert subprocess.run(arguments, capture_output=True, timeout=300).stdout.strip() == b"True"
