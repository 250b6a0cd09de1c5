"""Graphs and tables as the files that the command would read, kept in memory."""

from __future__ import annotations

import csv
import dataclasses
import io
import itertools
import json
import math
import numbers
import os
import re
import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ._names import Names

if TYPE_CHECKING:
    import networkx
    import pandas

Attributes = dict[str, Any]
Edge = tuple[Hashable, Hashable, Hashable, Attributes]

# In node-link JSON these would say what the graph itself already does.
STRUCTURAL = {"id", "source", "target", "key", "directed", "parent"}

# The columns of a table that name nodes.
NODE_COLUMNS = {"name", "id", "node", "source", "target"}


@dataclass(frozen=True)
class Input:
    path: str
    # None for a file on the disk.
    contents: bytes | None = None
    names: Names = field(default_factory=Names)
    # What stands on each line of a file that the user never sees, and what to call those.
    lines: Sequence[tuple[str, object] | None] = ()
    # Of a networkx graph. Its edges stand in the order of the links, and only if it is undirected.
    nodes: Mapping[Hashable, Attributes] = field(default_factory=dict)
    edges: Sequence[Edge] = ()
    is_multigraph: bool = False

    def locate(self, message: str) -> str:
        """The message with its edge, node or row in place of a line's number."""
        found = re.match(rf"{re.escape(self.path)}:(\d+):", message)
        if not found or not self.lines:
            return message
        line = self.lines[min(int(found[1]), len(self.lines)) - 1]
        place = f", {line[0]} {line[1]!r}" if line else ""
        return f"{self.path}{place}:{message[found.end() :]}"


def of_network(network: object, options: Mapping[str, object]) -> Input:
    if isinstance(network, str | os.PathLike):
        return Input(os.fsdecode(network))
    if is_instance(network, "networkx", "Graph"):
        return of_graph(network)  # type: ignore[arg-type]
    if is_instance(network, "pandas", "DataFrame"):
        return of_edge_list(network, options)  # type: ignore[arg-type]
    raise TypeError(
        "a network is a networkx graph, a pandas edge list, a path, or what netrel.read gives; "
        f"this is a {type(network).__name__}"
    )


def is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: no one has such a value without its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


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


def scalar(value: Any) -> str | float | bool | None:  # noqa: ANN401
    """None for a missing value. What is no number or text is given by its type, for messages."""
    if is_instance(value, "numpy", "generic"):
        value = value.item()
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, numbers.Real) or is_instance(value, "decimal", "Decimal"):
        number = float(value)
        return None if math.isnan(number) else str(number) if math.isinf(number) else number
    is_missing = value is getattr(sys.modules.get("pandas"), "NA", None)
    return None if is_missing else f"<{type(value).__name__}>"


def of_edge_list(table: pandas.DataFrame, options: Mapping[str, object]) -> Input:
    """Read as its CSV file would be, so that untidy names get the same care."""
    ends = {str(options.get(f"{end}_column") or end) for end in ("source", "target")}
    # Ends with other headings are for netrel to recognise, so any cell may be one.
    has_ends = ends <= set(map(str, table.columns))
    columns = (it for heading, it in table.items() if str(heading) in ends or not has_ends)
    names = Names()
    for cell in sorted(itertools.chain(*columns), key=lambda cell: not isinstance(cell, str)):
        names.remember(text_of(cell).removesuffix(".0"), cell)
    return dataclasses.replace(of_table("table", table, Names()), names=names)


def of_table(path: str, table: pandas.DataFrame, names: Names) -> Input:
    """`names` are those of the network that the table is about."""

    def node_text(cell: Hashable) -> str:
        return text_of(cell) and text_of(names.name(cell))

    header = [text_of(heading) for heading in table.columns]
    columns = [
        map(node_text if heading in NODE_COLUMNS else text_of, column)
        for heading, (_, column) in zip(header, table.items(), strict=True)
    ]
    text = io.StringIO()
    # Quotes keep a name from being read as a comment.
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerows([header, *zip(*columns, strict=True)])
    lines = [None, *(("row", label) for label in table.index)]
    return Input(path, text.getvalue().encode(errors="replace"), lines=lines)


def text_of(cell: object) -> str:
    return "" if scalar(cell) is None else " ".join(str(cell).splitlines())
