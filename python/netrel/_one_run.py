"""One run of one algorithm, with no folder."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Mapping
from dataclasses import dataclass, field

from . import _native
from ._calling import with_warnings
from ._commands import Source, given_network
from ._keywords import Acceptance, Probability, Reading
from ._optional import Unpack
from ._search import Algorithm, Estimator, Function, making_runs, plain


@dataclass(frozen=True)
class Outcome:
    """How a run ended. Its fields mean what the columns of runs.csv do."""

    cost: float
    reliability: float
    unreliability: float
    reliability_method: str
    feasible: bool
    failed: bool
    evaluations: int
    seconds: float
    stop_reason: str
    error: str | None
    # The design's links, numbered from 0 as those of a `Search` are.
    links: tuple[int, ...] = field(repr=False)
    # The evaluations, seconds and cost at each new best design; under a budget, its unreliability.
    trace: tuple[tuple[int, float, float], ...] = field(repr=False)
    calls: Mapping[str, int] = field(repr=False)


def run_once(
    network: Source,
    algorithm: str | Algorithm,
    target: Probability | None = None,
    *,
    mean_target: Probability | None = None,
    budget: float | None = None,
    seed: int | None = None,
    parameters: Mapping[str, object] | None = None,
    acceptance: Acceptance | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    estimator: Estimator | None = None,
    samples: int | None = None,
    **reading: Unpack[Reading],
) -> Outcome:
    """Makes one run as a study would, but stores nothing and searches for no reference cost.

    `seed` is the run's own. An exception in the function is raised here.
    """
    keywords = {name: value for name, value in locals().items() if name not in NO_KEYWORDS}
    functions = [] if isinstance(algorithm, str) else [Function(algorithm, lets_errors_pass=True)]
    keywords |= {"algorithms": functions[0].label if functions else algorithm, "threads": 1}
    written = json.dumps(dict(parameters or {}), allow_nan=False, default=plain)
    given = given_network(network, reading)
    with making_runs(functions):
        record = json.loads(with_warnings(_native.run_once(given, functions, written, keywords)))
    record["links"] = tuple(row - 1 for row in record["links"])
    record.setdefault("unreliability", 1 - record["reliability"])
    record["trace"] = tuple(map(tuple, record["trace"]))
    return Outcome(**{it.name: record[it.name] for it in dataclasses.fields(Outcome)})


NO_KEYWORDS = {"network", "algorithm", "parameters", "reading"}
