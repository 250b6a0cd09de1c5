"""Stale runs never pass for new, and runs that are not stale are not made again."""

import dataclasses
import functools
import os
import random
import subprocess
import sys
import types
import warnings

import netrel
import numpy as np
import pandas as pd
import pytest
from netrel._revision import revision_of

NETWORK = netrel.generate(6, link_reliability=0.9)
SETTINGS = {"chance": 0.8}


def tosses(search, chance):
    rng = random.Random(search.seed)
    while True:
        search.evaluate([link.index for link in search.links if rng.random() < chance])


def compare(function, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", netrel.NetrelWarning)
        return netrel.compare(
            NETWORK, [("mine", function)], 0.9, evaluations=30, replications=3, **keywords
        )


def column(study, name):
    return [row[name] for row in study.rows()]


def test_a_loop_over_parameters_gets_each_trials_own_runs():
    settings, times = {}, []

    def mine(search):
        tosses(search, settings["chance"])

    for chance in (0.6, 0.9, 0.6):
        settings["chance"] = chance
        looped, fresh = compare(mine), compare(mine, out="fresh", overwrite=True)
        assert column(looped, "cost") == column(fresh, "cost")
        times.append(column(looped, "seconds"))
    assert times[0] == times[2] != times[1]


@dataclasses.dataclass(slots=True)
class Slotted:
    chance: float


@pytest.mark.parametrize(
    "hold",
    [
        lambda it: [{"deep": (it,)}],
        lambda it: {it, "other"},
        lambda it: np.array([0] * 2000 + [it] + [0] * 2000),
        lambda it: pd.DataFrame({"chance": [0] * 99 + [it] + [0] * 99}),
        lambda it: types.SimpleNamespace(chance=it),
        lambda it: lambda: it,
        lambda it: functools.cache(lambda: it),
        lambda it: functools.partial(max, it),
        Slotted,
    ],
)
def test_a_value_is_seen_in_whatever_holds_it(hold):
    def closure(held):
        return lambda search: held

    for make in (closure, lambda held: functools.partial(tosses, chance=held)):
        first, same, other = (revision_of(make(hold(chance))) for chance in (0.5, 0.5, 0.6))
        assert first == same != other


def helper():
    return SETTINGS["chance"]


def test_global_variables_are_seen_through_the_functions_that_it_calls(monkeypatch):
    def mine(search):
        tosses(search, helper())

    before = revision_of(mine)
    monkeypatch.setitem(SETTINGS, "chance", 0.7)
    assert revision_of(mine) != before


def test_what_a_functions_own_runs_change_is_no_new_revision():
    log = []
    log.append(log)

    def logging(search):
        log.append(search.seed)
        tosses(search, 0.8)

    assert column(compare(logging), "seconds") == column(compare(logging), "seconds")
    assert len(log) == 1 + 3
    compare(logging, redo="mine")
    assert len(log) == 1 + 6


def test_a_stated_revision_takes_the_place_of_the_digest():
    one, other = (functools.partial(tosses, chance=chance) for chance in (0.6, 0.9))
    one.revision = other.revision = "first"
    assert compare(one).rows() == compare(other).rows()
    other.revision = 2
    assert column(compare(other), "revision") == ["2"] * 3


def test_a_partials_arguments_count_beside_the_revision_of_its_function():
    def mine(search, chance):
        tosses(search, chance)

    mine.revision = "first"
    assert len({revision_of(functools.partial(mine, chance=it)) for it in (0.6, 0.9, 0.6)}) == 2


@pytest.mark.parametrize(
    "code",
    [
        "import own.part\ndef mine(search): own.part.rate()",
        "import own.part as it\ndef mine(search): getattr(it, 'rate')()",
        "import own.part\ndef mine(search, module=own.part): module.rate()",
        "def mine(search):\n    from own import part\n    part.rate()",
        "def mine(search):\n    from own.part import rate\n    rate()",
    ],
)
def test_an_edit_to_the_users_own_module_is_seen(tmp_path, code):
    (tmp_path / "own").mkdir()
    script = f"from netrel._search import Function\n{code}\nprint(Function(mine).revision)"
    (tmp_path / "script.py").write_text(script)

    def revision(rate):
        (tmp_path / "own/part.py").write_text(f"def rate(): return {rate}")
        return subprocess.check_output([sys.executable, "-B", "script.py"], timeout=300)

    assert revision(1) == revision(1) != revision(2)


def test_code_that_was_loaded_before_an_edit_does_not_pass_for_the_edited(tmp_path):
    def loaded(rate):
        file, names = tmp_path / "edited.py", {"__name__": "edited"}
        file.write_text(f"def mine(search):\n    return {rate}\n")
        exec(compile(file.read_text(), file, "exec"), names)  # noqa: S102
        return names["mine"]

    old, new = loaded(1), loaded(22)
    assert revision_of(old) != revision_of(new)


def test_a_revision_is_the_same_in_every_process_and_a_plain_one_as_in_0_1_1(tmp_path):
    (tmp_path / "script.py").write_text("""
import functools, random
from netrel._search import Function

def mine(search, names=None, rate=0.5):
    random.random()

def plain(search, rate=0.5):
    random.random()

names = {"a", "b", "c", frozenset("xyz")}
print(Function(functools.partial(mine, names=[names])).revision, Function(functools.partial(plain, rate=1)).revision)
""")

    def revisions(hash_seed):
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        command = [sys.executable, tmp_path / "script.py"]
        return subprocess.check_output(command, env=environment, text=True, timeout=300)

    assert revisions("1") == revisions("2") == revisions("3")
    assert revisions("1").split()[1] == "c8955468"
