"""The questions about one network."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Literal

from . import _native
from ._answers import Design, Frontier, Network, Reliability
from ._calling import Given, with_warnings
from ._inputs import File, Origin, edges_of, origin_of
from ._keywords import Acceptance, Path, Paths, Probability, Reading
from ._optional import DataFrame, Graph, Unpack

Source = Network | Graph | DataFrame | Path


def read(network: Source, **reading: Unpack[Reading]) -> Network:
    """The nodes and links that netrel makes of a file, a graph or an edge list.

    They may lack costs or reliabilities. Later changes to the source do not reach the network.
    """
    given = given_network(network, reading)
    origin = given.origin
    is_on_disk = isinstance(origin, File) and origin.contents is None
    if is_on_disk and os.path.isfile(origin.name) and os.access(origin.name, os.R_OK):
        with open(origin.name, "rb") as file:
            given = given._replace(origin=File(origin.name, file.read()))
    return Network._read(given)


def generate(
    nodes: int,
    *,
    links: int | None = None,
    distances: bool = False,
    seed: int | None = None,
    link_reliability: Probability | None = None,
) -> Network:
    """A random instance on the nodes 1, 2, ..., with every pair as a link unless `links` says.

    Costs are from 1 to 100, or else the `distances` between random sites.
    """
    ends, costs, reliabilities, _ = zip(*_native.generate(dict(locals())).links(), strict=True)
    arrays = {
        "source": [min(pair) + 1 for pair in ends],
        "target": [max(pair) + 1 for pair in ends],
        "cost": costs,
        "reliability": None if link_reliability is None else reliabilities,
    }
    return Network._read(Given(edges_of("generated", (), arrays), {}))


def reliability(
    network: Source,
    *,
    method: Literal["exact", "estimate", "monte-carlo"] | None = None,
    samples: int | None = None,
    precision: Probability | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    memory_limit: int | None = None,
    critical: int | None = None,
    cuts: int | None = None,
    out: Paths | None = None,
    out_sites: Path | None = None,
    title: str | None = None,
    currency: str | None = None,
    kind_column: str | None = None,
    threads: int | None = None,
    **reading: Unpack[Reading],
) -> Reliability:
    """The chance that the terminals stay joined: exact if that is in reach, and else an estimate.

    An estimate goes on until its 95% interval is within `precision` of the unreliability, 1% by
    default, or for `time_limit` seconds. `critical` lists so many of the links whose loss hurts
    most, and `cuts` so many of the likeliest failures. `memory_limit` is in MiB.

    With `sources` or `service`, it gives each site's availability and their mean.
    """
    return Reliability._of(*ask(_native.reliability, **locals()))


def solve(
    network: Source,
    target: Probability | None = None,
    *,
    mean_target: Probability | None = None,
    budget: float | None = None,
    against: Path | None = None,
    algorithm: str | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    acceptance: Acceptance | None = None,
    out: Paths | None = None,
    out_sites: Path | None = None,
    title: str | None = None,
    currency: str | None = None,
    kind_column: str | None = None,
    threads: int | None = None,
    **reading: Unpack[Reading],
) -> Design:
    """The cheapest design that reaches `target`, or the most reliable within `budget`.

    It ends with a proof, or after `time_limit`: 10 s by default, and 60 s above 100 nodes. With
    `evaluations` and no time limit, it replays from its `seed`. Look at the design's `status`:
    a target that is out of reach gives "infeasible" and a warning, not an exception.

    With `sources` or `service`, each site must reach its own target, or else `target`. Give
    `mean_target` instead if only the sites' mean counts.
    """
    return Design._of(*ask(_native.solve, **locals()))


def frontier(
    network: Source,
    from_: Probability,
    to: Probability,
    *,
    points: int | None = None,
    algorithm: str | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    acceptance: Acceptance | None = None,
    out: Paths | None = None,
    title: str | None = None,
    currency: str | None = None,
    kind_column: str | None = None,
    threads: int | None = None,
    **reading: Unpack[Reading],
) -> Frontier:
    """The designs that no other beats on both cost and reliability, between two reliabilities.

    It spreads 20 `points` over the range, and finds the others for as long as proofs succeed.
    """
    return Frontier._of(*ask(_native.frontier, **locals()))


def ask(
    task: Callable[[Given, dict[str, object]], tuple[_native.Answer, list[str]]],
    network: Source,
    reading: Mapping[str, object],
    **keywords: object,
) -> tuple[_native.Answer, Origin]:
    given = given_network(network, reading)
    return with_warnings(task(given, keywords)), given.origin


def given_network(network: Source, reading: Mapping[str, object]) -> Given:
    given = network._given if isinstance(network, Network) else Given(origin_of(network), {})
    return given.read_with(reading)
