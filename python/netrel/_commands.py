"""The questions about one network."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._answers import Design, Frontier, Network, Reliability
from ._calling import call
from ._graphs import of_graph
from ._inputs import Input, is_instance
from ._keywords import Acceptance, Path, Paths, Probability, Reading
from ._names import Names
from ._tables import of_edge_list

if TYPE_CHECKING:
    import networkx
    import pandas
    from typing_extensions import Unpack

Source: TypeAlias = "Network | networkx.Graph[Any] | pandas.DataFrame | Path"


def read(network: Source, **reading: Unpack[Reading]) -> Network:
    """The nodes and links that netrel makes of a file, a graph or an edge list.

    They may lack costs or reliabilities. Later changes to the source do not reach the network.
    """
    origin, keywords = unpacked(network, reading)
    if origin.contents is None and os.path.isfile(origin.path) and os.access(origin.path, os.R_OK):
        with open(origin.path, "rb") as file:
            origin = dataclasses.replace(origin, contents=file.read())
    # They will be gone through again.
    kept = {name: list(it) if isinstance(it, Iterator) else it for name, it in keywords.items()}
    return Network._read(origin, kept)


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
    text = call("generate", [], dict(locals())).text
    names = Names()
    for node in range(1, int(nodes) + 1):
        names.add(node)
    return Network._read(Input("generated", text.encode(), names), {})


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
    threads: int | None = None,
    **reading: Unpack[Reading],
) -> Reliability:
    """The chance that the terminals stay joined: exact if that is in reach, and else an estimate.

    An estimate goes on until its 95% interval is within `precision` of the unreliability, 1% by
    default, or for `time_limit` seconds. `critical` lists so many of the links whose loss hurts
    most, and `cuts` so many of the likeliest failures. `memory_limit` is in MiB.
    """
    return Reliability._of(*ask("reliability", **locals()))


def solve(
    network: Source,
    target: Probability | None = None,
    *,
    budget: float | None = None,
    algorithm: str | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    acceptance: Acceptance | None = None,
    out: Paths | None = None,
    threads: int | None = None,
    **reading: Unpack[Reading],
) -> Design:
    """The cheapest design that reaches `target`, or the most reliable within `budget`.

    It ends with a proof, or after `time_limit`: 10 s by default, and 60 s above 100 nodes. With
    `evaluations` and no time limit, it replays from its `seed`. Look at the design's `status`:
    a target that is out of reach gives "infeasible" and a warning, not an exception.
    """
    return Design._of(*ask("solve", **locals()))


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
    threads: int | None = None,
    **reading: Unpack[Reading],
) -> Frontier:
    """The designs that no other beats on both cost and reliability, between two reliabilities.

    It spreads 20 `points` over the range, and finds the others for as long as proofs succeed.
    """
    return Frontier._of(*ask("frontier", **locals()))


def ask(
    command: str, network: Source, reading: Mapping[str, object], **keywords: object
) -> tuple[_native.Answer, Input]:
    origin, reading = unpacked(network, reading)
    answer = call(command, [origin], {**reading, **keywords}).answer
    assert answer is not None
    return answer, origin


def unpacked(network: Source, reading: Mapping[str, object]) -> tuple[Input, Mapping[str, object]]:
    """The file for a network, and how to read it."""
    if isinstance(network, Network):
        return network._input, {**network._keywords, **reading}
    if isinstance(network, str | os.PathLike):
        return Input(os.fsdecode(network)), reading
    if is_instance(network, "networkx", "Graph"):
        return of_graph(network), reading  # type: ignore[arg-type]
    if is_instance(network, "pandas", "DataFrame"):
        return of_edge_list(network, reading), reading  # type: ignore[arg-type]
    raise TypeError(
        "a network is a networkx graph, a pandas edge list, a path, or what netrel.read gives; "
        f"this is a {type(network).__name__}"
    )
