"""The values that a network is read from: a file, a graph or a table."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._optional import DataFrame, Graph, is_instance

Attributes = dict[str, Any]
# The two ends, the key in a multigraph, and the attributes.
Edge = tuple[Hashable, Hashable, Hashable, Attributes]
# A node's name, with the item and the column of the input that gave it.
NamedNodes = Sequence[tuple[str, Sequence[int] | None]]

# A table of points that has one of these columns is placed by that.
FIRST_COORDINATES = ("x", "easting", "longitude", "lon", "lng", "long")


@dataclass(frozen=True)
class File:
    name: str
    # A `Network` keeps these, so that it outlives its file.
    contents: bytes | None = None

    def own_nodes(self, named: NamedNodes) -> dict[str, Hashable]:
        return {name: name for name, _ in named}


@dataclass(frozen=True)
class Edges:
    """A graph. Its items are its nodes, and then its edges."""

    name: str
    nodes: dict[Hashable, Attributes]
    edges: list[Edge]
    is_directed: bool = False
    is_multigraph: bool = False
    attributes: Attributes = field(default_factory=dict)

    @classmethod
    def of(cls, graph: Graph) -> Edges:
        listed: Any = graph.edges
        if graph.is_multigraph():
            edges = [(u, v, key, dict(given)) for u, v, key, given in listed(keys=True, data=True)]
        else:
            edges = [(u, v, None, dict(given)) for u, v, given in listed(data=True)]
        nodes = {node: dict(given) for node, given in graph.nodes.items()}
        name = re.sub(r"[^\w-]+", "-", str(graph.name)).strip("-") or "graph"
        return cls(name, nodes, edges, graph.is_directed(), graph.is_multigraph(), {**graph.graph})

    def place(self, item: int) -> str:
        if item < len(self.nodes):
            return f"{self.name}, node {list(self.nodes)[item]!r}"
        return f"{self.name}, edge {self.edges[item - len(self.nodes)][: 2 + self.is_multigraph]!r}"

    def own_nodes(self, named: NamedNodes) -> dict[str, Hashable]:
        nodes = list(self.nodes)
        return {name: nodes[origin[0]] if origin else name for name, origin in named}


@dataclass(frozen=True)
class Table:
    """A table. Its items are its header, and then its rows."""

    name: str
    headings: list[Hashable]
    columns: list[list[Hashable]]
    index: list[Hashable]

    @classmethod
    def of(cls, name: str, table: DataFrame) -> Table:
        """The named levels of the index become the first columns."""
        index = table.index
        table = without_shapes(table) if is_instance(table, "geopandas", "GeoDataFrame") else table
        levels = [it for it in index.names if it is not None and it not in table.columns]
        columns = [list(index.get_level_values(index.names.index(level))) for level in levels]
        columns += [list(column) for _, column in table.items()]
        return cls(name, [*levels, *table.columns], columns, list(index))

    @property
    def has_header(self) -> bool:
        """The labels 0, 1, 2 say nothing, and must not pass for a link."""
        return not all(isinstance(heading, numbers.Integral) for heading in self.headings)

    def stated(self, reading: Mapping[str, object]) -> dict[str, object]:
        """The keywords that the table itself settles, so that the reader need not guess."""
        keywords: dict[str, object] = {
            keyword: self.headings.index(label) + 1
            for keyword, label in reading.items()
            if keyword.endswith("_column") and isinstance(label, int) and label in self.headings
        }
        # With all the pairs it may be a list of sites, which takes no `header`.
        return keywords if reading.get("all_pairs") else keywords | {"header": self.has_header}

    def place(self, item: int) -> str:
        return f"{self.name}, row {self.index[item - 1]!r}" if item else self.name

    def own_nodes(self, named: NamedNodes) -> dict[str, Hashable]:
        return {name: self.columns[at[1]][at[0] - 1] if at else name for name, at in named}


def without_shapes(table: Any) -> DataFrame:  # noqa: ANN401
    """Points become coordinates, and other shapes well-known text. `crs` becomes a column."""
    if table.active_geometry_name is None:
        return table  # type: ignore[no-any-return]
    shapes, plain = table.geometry, table.drop(columns=table.active_geometry_name)
    added = {"geometry": shapes.to_wkt(rounding_precision=-1)}
    if (shapes.geom_type == "Point").all():
        if any(str(name).lower() in FIRST_COORDINATES for name in plain.columns):
            return table  # type: ignore[no-any-return]
        is_globe = table.crs and table.crs.is_geographic
        axes = ("longitude", "latitude") if is_globe else ("x", "y")
        added = dict(zip(axes, (shapes.x, shapes.y), strict=True))
    if table.crs:
        added["crs"] = table.crs.to_string()
    return plain.assign(**{k: it for k, it in added.items() if k not in plain})  # type: ignore[no-any-return]


Origin = File | Edges | Table


def origin_of(network: Any) -> Origin:  # noqa: ANN401
    if isinstance(network, str | os.PathLike):
        return File(os.fsdecode(network))
    if is_instance(network, "networkx", "Graph"):
        return Edges.of(network)
    if not is_instance(network, "pandas", "DataFrame"):
        raise TypeError(
            "a network is a networkx graph, a pandas edge list, a path, or what netrel.read gives; "
            f"this is a {type(network).__name__}"
        )
    is_square = len(network) > 2 and network.columns.equals(network.index)
    if is_square and not any(network.to_numpy(object, na_value=None).diagonal()):
        raise ValueError(
            "the table looks like a matrix; give an edge list, or networkx.from_pandas_adjacency of it"
        )
    return Table.of("table", network)


def edges_of(name: str, nodes: Iterable[Hashable], arrays: Mapping[str, Any]) -> Edges:
    """A graph of the arrays `source` and `target`, with the others as its edges' attributes."""
    lists = {key: as_list(array) for key, array in arrays.items() if array is not None}
    if len({len(values) for values in lists.values()}) > 1:
        lengths = ", ".join(f"{key} has {len(values)}" for key, values in lists.items())
        raise ValueError(f"each array needs one value for each link, but {lengths}")
    sources, targets = lists.pop("source"), lists.pop("target")
    rows = zip(sources, targets, *lists.values(), strict=True)
    edges: list[Edge] = [(u, v, None, dict(zip(lists, rest, strict=True))) for u, v, *rest in rows]
    ends = (end for edge in edges for end in edge[:2])
    return Edges(name, {node: {} for node in (*as_list(nodes), *ends)}, edges)


def as_list(values: Any) -> list[Any]:  # noqa: ANN401
    """An array gives plain Python numbers, unless those would be nanoseconds."""
    is_time = getattr(getattr(values, "dtype", None), "kind", "") in ("m", "M")
    return list(values.tolist() if hasattr(values, "tolist") and not is_time else values)


def settled(reading: Mapping[str, Any]) -> dict[str, object]:
    """The keywords, with their tables and iterators copied so that they can be read again."""

    def copy(keyword: str, value: Any) -> object:  # noqa: ANN401
        if is_instance(value, "pandas", "DataFrame"):
            return Table.of(keyword, value)
        return list(value) if isinstance(value, Iterator) else value

    return {keyword: copy(keyword, value) for keyword, value in reading.items()}
