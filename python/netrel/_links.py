"""Links, and lists of them as graphs and tables."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._inputs import Attributes, Edges, Origin
from ._optional import DataFrame, Graph, optional

# A value for each link under each name. It is None where the link has none.
Columns = Mapping[str, Sequence[object]]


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


def link_of(entry: Mapping[str, Any], nodes: Mapping[str, Hashable]) -> Link:
    """A link as the command's JSON has it, with the user's own `nodes` for their names."""
    source, target, cost = nodes[entry["source"]], nodes[entry["target"]], entry.get("cost")
    return Link(
        entry["index"], source, target, cost, entry["reliability"], entry.get("built", False)
    )


def graph(
    nodes: Mapping[Hashable, Attributes],
    links: Sequence[Link],
    origin: Origin,
    records: Sequence[int | None],
    others: Columns,
) -> Graph:
    """The graph keeps the attributes and keys of the user's own, whose edges `records` counts.

    The links of a file or of a table have its `others`.
    """
    module, given = optional("networkx"), origin if isinstance(origin, Edges) else Edges("", {}, [])
    has_parallels = len({frozenset((link.source, link.target)) for link in links}) < len(links)
    is_multigraph = given.is_multigraph or has_parallels
    made = module.MultiGraph() if is_multigraph else module.Graph()
    made.graph.update(given.attributes)
    made.add_nodes_from((node, given.nodes.get(node, read)) for node, read in nodes.items())
    for place, link in enumerate(links):
        edge = records[link.index] if given.edges and not given.is_directed else None
        read = {name: values[place] for name, values in others.items() if values[place] is not None}
        key, own = (None, read) if edge is None else given.edges[edge][2:]
        built = link.built if "built" in map(lower, own) else link.built or None
        figures = {"cost": link.cost, "reliability": link.reliability, "built": built}
        figures = {name: value for name, value in figures.items() if value is not None}
        # `Cost` beside `cost` would leave the next reader in doubt.
        attributes = {name: it for name, it in own.items() if lower(name) not in figures} | figures
        # The circuits of one edge cannot share its key.
        is_taken = (
            is_multigraph and key is not None and made.has_edge(link.source, link.target, key)
        )
        keys = (None if is_taken else key,) if is_multigraph else ()
        made.add_edges_from([(link.source, link.target, *keys, attributes)])
    return made  # type: ignore[no-any-return]


def lower(name: object) -> str:
    return str(name).lower()


def edge_list(links: Sequence[Link], others: Columns) -> DataFrame:
    """The index has the links' numbers. A figure that no link has is left out."""
    columns = ["source", "target", "cost", "reliability", "built"]
    if links:
        columns = [name for name in columns if getattr(links[0], name) is not None]
    rows = (
        [*(getattr(link, name) for name in columns), *(values[place] for values in others.values())]
        for place, link in enumerate(links)
    )
    return table([*columns, *others], rows).set_axis([link.index for link in links])


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> DataFrame:
    return optional("pandas").DataFrame(list(rows), columns=columns)  # type: ignore[no-any-return]
