"""A networkx graph as node-link JSON."""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING, Any

from ._inputs import Attributes, Input, scalar
from ._names import Names

if TYPE_CHECKING:
    import networkx

# In node-link JSON these would say what the graph itself already does.
STRUCTURAL = {"id", "source", "target", "key", "directed", "parent"}


def of_graph(graph: networkx.Graph[Any]) -> Input:
    names = Names()
    # Text goes first, so that it keeps its own name.
    for node in sorted(graph, key=lambda node: not isinstance(node, str)):
        names.add(node)
    nodes = {node: dict(attributes) for node, attributes in graph.nodes(data=True)}
    listed: Any = graph.edges
    if graph.is_multigraph():
        edges = [(u, v, key, dict(given)) for u, v, key, given in listed(keys=True, data=True)]
    else:
        edges = [(u, v, None, dict(given)) for u, v, given in listed(data=True)]
    node_lines = (
        json.dumps({"id": names.name(node), **plain(given), **position(given)})
        for node, given in nodes.items()
    )
    edge_lines = (
        json.dumps({"source": names.name(u), "target": names.name(v), **plain(given)})
        for u, v, _, given in edges
    )
    about = json.dumps({"directed": graph.is_directed(), "multigraph": True, **crs(graph)})
    text = '{}, "nodes": [\n{}\n], "edges": [\n{}\n]}}'.format(
        about.removesuffix("}"), ",\n".join(node_lines), ",\n".join(edge_lines)
    )
    lines: list[tuple[str, object] | None] = [None, *(("node", node) for node in nodes), None]
    lines += [("edge", edge[: 2 + graph.is_multigraph()]) for edge in edges]
    return Input(
        re.sub(r"[^\w-]+", "-", str(graph.name)).strip("-") or "graph",
        text.encode(),
        names,
        [*lines, None],
        nodes,
        [] if graph.is_directed() else [edge for edge in edges if edge[0] != edge[1]],
        graph.is_multigraph(),
        dict(graph.graph),
    )


def crs(graph: networkx.Graph[Any]) -> dict[str, str]:
    return {"crs": str(graph.graph["crs"])} if "crs" in graph.graph else {}


def plain(attributes: Attributes) -> dict[str, object]:
    values = {str(name): scalar(value) for name, value in attributes.items()}
    dropped = STRUCTURAL | {"pos"}
    return {name: it for name, it in values.items() if it is not None and name not in dropped}


def position(attributes: Attributes) -> dict[str, object]:
    try:
        x, y = attributes["pos"]
    except (KeyError, TypeError, ValueError):
        return {}
    return {"pos": [scalar(x), scalar(y)]}
