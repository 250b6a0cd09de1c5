"""Links, and lists of them as graphs and tables."""

from __future__ import annotations

import importlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._inputs import Attributes, Input

if TYPE_CHECKING:
    import networkx
    import pandas


@dataclass(frozen=True, slots=True)
class Link:
    """A link. Its cost or reliability is None if the network was read without any."""

    index: int
    source: Hashable
    target: Hashable
    # `Any` spares a check for None wherever the network is known to have its figures.
    cost: float | Any
    reliability: float | Any
    built: bool


def link_of(entry: Mapping[str, Any], origin: Input) -> Link:
    source, target = (origin.names.node(entry[end]) for end in ("source", "target"))
    cost, built = entry.get("cost"), entry.get("built", False)
    return Link(entry["index"], source, target, cost, entry["reliability"], built)


def graph(
    nodes: Mapping[Hashable, Attributes], links: Sequence[Link], origin: Input
) -> networkx.Graph[Any]:
    """With the attributes and keys that the user's own graph had."""
    module = optional("networkx")
    has_parallels = len({frozenset((link.source, link.target)) for link in links}) < len(links)
    is_multigraph = origin.is_multigraph or has_parallels
    made = module.MultiGraph() if is_multigraph else module.Graph()
    made.graph.update(origin.graph)
    made.add_nodes_from((node, origin.nodes.get(node, given)) for node, given in nodes.items())
    for link in links:
        is_own = link.index < len(origin.edges)
        key, own = origin.edges[link.index][2:] if is_own else (None, {})
        built = link.built if "built" in map(lower, own) else link.built or None
        figures = {"cost": link.cost, "reliability": link.reliability, "built": built}
        figures = {name: value for name, value in figures.items() if value is not None}
        # `Cost` beside `cost` would leave the next reader in doubt.
        attributes = {name: it for name, it in own.items() if lower(name) not in figures} | figures
        keys = (key,) if is_multigraph else ()
        made.add_edges_from([(link.source, link.target, *keys, attributes)])
    return made  # type: ignore[no-any-return]


def lower(name: object) -> str:
    return str(name).lower()


def edge_list(links: Sequence[Link]) -> pandas.DataFrame:
    """Indexed by the links' numbers, and without a figure that none has."""
    columns = ["source", "target", "cost", "reliability", "built"]
    if links:
        columns = [name for name in columns if getattr(links[0], name) is not None]
    rows = ([getattr(link, name) for name in columns] for link in links)
    return table(columns, rows).set_axis([link.index for link in links])


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> pandas.DataFrame:
    return optional("pandas").DataFrame(list(rows), columns=columns)  # type: ignore[no-any-return]


def optional(name: str) -> Any:  # noqa: ANN401
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name}; install it with `pip install {name}`") from error
