"""Studies: algorithms compared across instances and seeds."""

from __future__ import annotations

import dataclasses
import json
import pathlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from . import _links, _native
from ._calling import Given, with_warnings
from ._commands import Source, given_network
from ._inputs import File
from ._keywords import Acceptance, Path, Probability, Reading
from ._optional import DataFrame, Unpack
from ._search import Algorithm, Estimator, Function, making_runs
from ._workers import count_processes, in_processes

Own = Algorithm | tuple[str, Algorithm]
Studied = tuple[tuple[pathlib.Path | None, str | None, str], list[str]]


@dataclass(frozen=True, repr=False)
class Study:
    """A study's results. A shard has only its folder, and a dry run only its text."""

    _folder: pathlib.Path | None
    findings: tuple[str, ...]
    _text: str
    _tables: Mapping[str, Mapping[str, Any]]
    _picture: str | None
    _traces: str

    @classmethod
    def _of(cls, outcome: Studied) -> Study:
        folder, written, text = with_warnings(outcome)
        report = json.loads(written or "{}")
        findings, tables = tuple(report.get("findings", ())), report.get("tables", {})
        return cls(folder, findings, text, tables, report.get("picture"), report.get("traces", ""))

    @property
    def folder(self) -> pathlib.Path:
        if self._folder is None:
            raise ValueError("a dry run has no folder")
        return self._folder

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of its tables, which are those of its CSV files."""
        return tuple(self._tables)

    def rows(self, table: str = "runs") -> list[dict[str, Any]]:
        """A table, as a dictionary for each row. "traces" has a row for each new best design of a run."""
        found = self._table(table)
        return [dict(zip(found["columns"], row, strict=True)) for row in found["rows"]]

    def to_pandas(self, table: str = "runs") -> DataFrame:
        return _links.table(**self._table(table))

    def _table(self, name: str) -> Mapping[str, Any]:
        if name == "traces" and self._tables:
            return self._table_of_traces()
        if name not in self._tables:
            known = (
                ", ".join(self._tables) or "none; a dry run has no runs, and shards need merging"
            )
            raise ValueError(f"the study has no table {name!r}; it has {known}")
        return self._tables[name]

    def _table_of_traces(self) -> Mapping[str, Any]:
        names, rows = ["instance", "algorithm", "replication", "seed"], []
        for run, trace in zip(self.rows(), json.loads(self._traces), strict=True):
            objective = "cost" if run.get("budget") is None else "unreliability"
            reference, start = run[f"reference_{objective}"], [run[name] for name in names]
            for evaluations, seconds, value in trace:
                delta = run["delta"] if value == run[objective] else 100 * (value / reference - 1)
                values = [value, None] if objective == "cost" else [None, value]
                rows.append([*start, evaluations, seconds, *values, delta])
        columns = [*names, "evaluations", "seconds", "cost", "unreliability", "delta"]
        return {"columns": columns, "rows": rows}

    def __str__(self) -> str:
        return self._text.rstrip() or repr(self)

    def __repr__(self) -> str:
        if self._folder is None:
            return f"<netrel.Study: {self._text.strip()}>"
        contents = f"{len(self._tables['runs']['rows'])} runs" if self._tables else "a shard"
        return f"<netrel.Study: {contents} in {self.folder}>"

    def _repr_svg_(self) -> str | None:
        return self._picture


def compare(
    networks: Source | Sequence[Source],
    algorithms: str | Algorithm | Iterable[str | Own],
    target: Probability | Iterable[Probability] | None = None,
    *,
    mean_target: Probability | Iterable[Probability] | None = None,
    budget: float | Iterable[float] | None = None,
    out: Path | None = None,
    seed: int | None = None,
    replications: int | None = None,
    acceptance: Acceptance | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    estimator: Estimator | None = None,
    samples: int | None = None,
    reference_seconds: float | None = None,
    add: str | Iterable[str] = (),
    tune: int | None = None,
    train: Source | Sequence[Source] = (),
    reuse: Path | Iterable[Path] | None = None,
    redo: str | Iterable[str] | None = None,
    known_cost: float | Iterable[float] | None = None,
    shard: str | None = None,
    overwrite: bool = False,
    dry_run: bool = False,
    threads: int | None = None,
    processes: int | bool = False,
    **reading: Unpack[Reading],
) -> Study:
    """Runs each algorithm on each network and target or budget, with several seeds, and compares them.

    An algorithm is a name such as "nce:rho=0.1", a function that takes a `Search`, or a pair of a
    name and such a function. The study goes into the folder `out`, by default results/compare, and
    only the runs that the folder lacks are made. With `processes`, functions run on several cores.

    With `tune`, each algorithm first gets that many runs on the networks in `train`, to choose its parameters.
    """
    return run_comparison(**locals())


def run(
    study: Path,
    algorithms: str | Algorithm | Iterable[str | Own] = (),
    *,
    out: Path | None = None,
    seed: int | None = None,
    replications: int | None = None,
    acceptance: Acceptance | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    estimator: Estimator | None = None,
    samples: int | None = None,
    reference_seconds: float | None = None,
    add: str | Iterable[str] = (),
    tune: int | None = None,
    reuse: Path | Iterable[Path] | None = None,
    redo: str | Iterable[str] | None = None,
    draw: int | None = None,
    shard: str | None = None,
    overwrite: bool = False,
    dry_run: bool = False,
    threads: int | None = None,
    processes: int | bool = False,
) -> Study:
    """Runs a study file, which may start the programs that it names.

    If the study file has an algorithm with a function's name, the function runs as that algorithm,
    with its parameters. Otherwise the function is added to the study, as is a name such as "nce:rho=0.1".
    """
    return run_file(**locals())


def merge(shards: Iterable[Path], out: Path, *, overwrite: bool = False) -> Study:
    """Joins the folders of all a study's shards, and writes its report."""
    return Study._of(_native.merge(listed(shards), {"out": out, "overwrite": overwrite}))


def run_comparison(
    networks: Source | Sequence[Source],
    train: Source | Sequence[Source],
    algorithms: object,
    reading: Mapping[str, object],
    **keywords: object,
) -> Study:
    inputs = distinct([given_network(network, reading) for network in several(networks)])
    training = distinct([for_training(given_network(it, reading)) for it in several(train)])
    entries = [each if isinstance(each, str) else Function(each) for each in listed(algorithms)]
    keywords["algorithms"] = [each if isinstance(each, str) else each.label for each in entries]
    functions = [each for each in entries if isinstance(each, Function)]
    return run_study(partial(_native.compare, inputs, training), functions, keywords)


def run_file(study: Path, algorithms: object, **keywords: object) -> Study:
    given = listed(algorithms) + listed(keywords["add"])
    keywords["add"] = [each for each in given if isinstance(each, str)]
    functions = [Function(each) for each in given if not isinstance(each, str)]
    for label, count in Counter(function.label for function in functions).items():
        if count > 1:
            raise ValueError(f"two functions are called {label}; give each as (name, function)")
    return run_study(partial(_native.run, study), functions, keywords)


def run_study(
    native: Callable[[list[Function], dict[str, Any]], Studied],
    functions: list[Function],
    keywords: dict[str, Any],
) -> Study:
    processes = count_processes(keywords.pop("processes"), keywords["threads"])
    if processes and keywords["threads"] is None:
        keywords["threads"] = processes
    for name in ("add", "reuse", "redo"):
        keywords[name] = None if keywords[name] is None else listed(keywords[name]) or None
    with making_runs(functions), in_processes(functions, processes):
        studied = native(functions, keywords)
    return Study._of(studied)


def listed(given: Any) -> list[Any]:  # noqa: ANN401
    """One alone is as good as a list of one. A pair of a name and a function needs its list."""
    if isinstance(given, Mapping):
        return list(given.items())
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def several(networks: Any) -> Any:  # noqa: ANN401
    return networks if isinstance(networks, list | tuple | Iterator) else [networks]


def for_training(network: Given) -> Given:
    """Graphs and tables often share a name, and a training instance must not pass for a test instance."""
    if isinstance(network.origin, File):
        return network
    name = f"training-{network.origin.name}"
    return Given(dataclasses.replace(network.origin, name=name), network.keywords)


def distinct(networks: list[Given]) -> list[Given]:
    """Numbers the graphs and tables that share a name, since their instances are called by it."""
    counts = Counter(each.origin.name for each in networks)
    return [
        Given(dataclasses.replace(each.origin, name=f"{each.origin.name}-{number}"), each.keywords)
        if counts[each.origin.name] > 1 and not isinstance(each.origin, File)
        else each
        for number, each in enumerate(networks, 1)
    ]
