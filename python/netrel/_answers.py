"""What `read`, `reliability`, `solve` and `frontier` give.

Their fields are those that the commands print with --json.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, overload

from . import _links, _native
from ._calling import Given, with_warnings
from ._inputs import Attributes, Origin, edges_of
from ._keywords import Path, Probability, Reading
from ._links import Columns, Link, link_of
from ._native import Answer as NativeAnswer
from ._native import Evaluator
from ._optional import DataFrame, Graph, Unpack
from ._sites import SERVICE_FIELDS, CostlyFailure, Site, service_fields

Method = Literal["exact", "monte-carlo"]
Certificate = Literal["rigorous", "asymptotic"]

# A critical link has these fields besides the link itself.
LOSS_FIELDS = ("reliability_without", "unreliability_without", "method")


@dataclass(frozen=True, repr=False)
class Answer:
    _native: NativeAnswer | Pickled = field(compare=False)
    _origin: Origin = field(compare=False)

    def save(self, path: Path) -> None:
        """Writes the file that `out` would: its ending says which kind."""
        self._native.save(path)

    def __str__(self) -> str:
        return self._native.text().rstrip()

    def _repr_svg_(self) -> str | None:
        try:
            return self._native.svg()
        except ValueError:
            return None

    def _graph(self, links: tuple[Link, ...]) -> Graph:
        native = self._native
        nodes, read = self._origin.own_nodes(native.nodes()), json.loads(native.node_attributes())
        attributes = {nodes[node.pop("id")]: node for node in read["nodes"]}
        return _links.graph(attributes, links, self._origin, native.records(), self._others(links))

    def _others(self, links: tuple[Link, ...]) -> Columns:
        """The input's other columns for these links, which must be all of the answer's."""
        return dict(json.loads(self._native.link_columns([link.index for link in links])))

    def __getstate__(self) -> dict[str, object]:
        names = ["text", "nodes", "node_attributes", "records"]
        names += ["links"] if isinstance(self, Reliability) else []
        results = {name: getattr(self._native, name)() for name in names}
        links = getattr(self, "links", ())
        numbers = list(range(links)) if isinstance(links, int) else [link.index for link in links]
        results["link_columns"] = self._native.link_columns(numbers)
        return {**vars(self), "_native": Pickled(results | {"svg": self._repr_svg_()})}


@dataclass(frozen=True)
class Pickled:
    """What is left of an answer in another process: the results of its methods."""

    results: Mapping[str, object]

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in vars(self).get("results", ()):
            raise AttributeError(name)
        return lambda *_: self.results[name]

    def save(self, path: Path) -> None:
        raise ValueError(f"a copy cannot write {path}; save the original, or pass out= to its call")


def all_links(native: NativeAnswer | Pickled, nodes: tuple[Hashable, ...]) -> tuple[Link, ...]:
    numbered = enumerate(native.links())
    return tuple(Link(index, nodes[u], nodes[v], *rest) for index, ((u, v), *rest) in numbered)


def links_of(entries: list[Attributes], nodes: Mapping[str, Hashable]) -> tuple[Link, ...]:
    return tuple(link_of(entry, nodes) for entry in entries)


def given_fields(kind: type[Answer], data: Attributes) -> Attributes:
    return {each.name: data[each.name] for each in fields(kind) if each.name in data}


@dataclass(frozen=True, repr=False)
class Network(Answer):
    """A network as it was read. Passed to another function, it keeps its keywords."""

    _given: Given = field(compare=False)
    nodes: tuple[Hashable, ...]
    links: tuple[Link, ...]
    terminals: tuple[Hashable, ...]

    @classmethod
    def from_arrays(
        cls,
        source: Iterable[Hashable],
        target: Iterable[Hashable],
        cost: Iterable[float] | None = None,
        reliability: Iterable[Probability] | None = None,
        *,
        built: Iterable[bool] | None = None,
        nodes: Iterable[Hashable] = (),
        **reading: Unpack[Reading],
    ) -> Network:
        """A network with a link for each place in these lists or arrays, in their order.

        `nodes` come first, and may hold nodes that no link reaches.
        """
        given = {"source": source, "target": target, "cost": cost, "reliability": reliability}
        edges = edges_of("network", nodes, given | {"built": built})
        return cls._read(Given(edges, {}).read_with(reading))

    @classmethod
    def _read(cls, given: Given) -> Network:
        native = with_warnings(_native.read(given, {}))
        nodes = tuple(given.origin.own_nodes(native.nodes()).values())
        terminals = tuple(nodes[number] for number in native.terminals() or range(len(nodes)))
        given = given._replace(known=native.input, is_unchanged=True)
        return cls(native, given.origin, given, nodes, all_links(native, nodes), terminals)

    @property
    def inferred(self) -> dict[str, str]:
        """What the reader worked out for itself, as the keywords that would state it."""
        return dict(json.loads(self._native.json()))

    def inspect(self) -> str:
        """How it was read, as `netrel inspect` shows it."""
        assert isinstance(self._native, NativeAnswer)
        return self._native.inspection()

    def evaluator(self) -> Evaluator:
        """A function from some links' numbers to their exact reliability, for use in a loop."""
        assert isinstance(self._native, NativeAnswer)
        return Evaluator(self._native)

    def to_networkx(self) -> Graph:
        return self._graph(self.links)

    def to_pandas(self) -> DataFrame:
        """An edge list."""
        return _links.edge_list(self.links, self._others(self.links))

    def __repr__(self) -> str:
        return f"<netrel.Network: {self}>"

    def __reduce__(self) -> tuple[object, ...]:
        return Network._read, (Given(self._origin, self._given.keywords),)


@dataclass(frozen=True)
class CriticalLink:
    """A link, and what the network is left with once it is lost."""

    link: Link
    reliability_without: float
    unreliability_without: float
    method: Method


@dataclass(frozen=True)
class Failure:
    """Parts that bring the network down if they all fail."""

    links: tuple[Link, ...]
    nodes: tuple[Hashable, ...]
    risk_groups: tuple[str, ...]
    probability: float
    share: float | None


@dataclass(frozen=True, repr=False)
class Reliability(Answer):
    """The chance that a network works. It is an estimate unless `method` is "exact".

    With sources, `reliability` is the mean availability of the `sites`.
    """

    reliability: float
    unreliability: float
    method: Method
    estimator: str | None
    interval: tuple[float, float] | None
    unreliability_interval: tuple[float, float] | None
    samples: int | None
    downtime_hours_per_year: float
    critical_links: tuple[CriticalLink, ...]
    likeliest_failures: tuple[Failure, ...]
    nodes: int
    links: int
    terminals: int
    seconds: float = field(compare=False)
    certificate: Certificate | None = None
    likeliest_failures_proven: bool = True
    underflow: bool = False
    sites: tuple[Site, ...] = ()
    sources: tuple[Hashable, ...] = ()
    customer_minutes_per_year: float | None = None
    costliest_failures: tuple[CostlyFailure, ...] = ()

    @classmethod
    def _of(cls, native: NativeAnswer, origin: Origin) -> Reliability:
        data, nodes = json.loads(native.json()), origin.own_nodes(native.nodes())
        for name in ("interval", "unreliability_interval"):
            data[name] = data[name] and tuple(data[name])
        data["critical_links"] = tuple(
            CriticalLink(link_of(entry, nodes), *(entry[name] for name in LOSS_FIELDS))
            for entry in data["critical_links"]
        )
        data["likeliest_failures"] = tuple(
            Failure(
                links_of(entry["links"], nodes),
                tuple(nodes[name] for name in entry["nodes"]),
                tuple(entry["risk_groups"]),
                entry["probability"],
                entry["share"],
            )
            for entry in data["likeliest_failures"]
        )
        return cls(native, origin, **given_fields(cls, data | service_fields(data, nodes)))

    def to_networkx(self) -> Graph:
        """The network, with the reliability that each link was given."""
        nodes = tuple(self._origin.own_nodes(self._native.nodes()).values())
        links = all_links(self._native, nodes)
        return self._graph(tuple(replace(it, cost=None, built=None) for it in links))  # type: ignore[arg-type]

    def to_pandas(
        self,
        table: Literal[
            "summary", "critical_links", "likeliest_failures", "sites", "costliest_failures"
        ] = "summary",
    ) -> DataFrame:
        """One row of figures, or one of the lists."""
        if table == "critical_links":
            rows = (
                [it.link.source, it.link.target, *(getattr(it, name) for name in LOSS_FIELDS)]
                for it in self.critical_links
            )
            return _links.table(["source", "target", *LOSS_FIELDS], rows)
        if table == "likeliest_failures":
            return records(Failure, self.likeliest_failures)
        if table == "sites":
            return records(Site, self.sites)
        if table == "costliest_failures":
            return records(CostlyFailure, self.costliest_failures)
        if table == "summary":
            lists = ("critical_links", "likeliest_failures")
            return records(Reliability, (self,), leaving=lists + SERVICE_FIELDS)
        raise ValueError(
            f"table is {table!r}; it must be summary, critical_links or likeliest_failures, "
            "or with sources, sites or costliest_failures"
        )

    def __repr__(self) -> str:
        return (
            f"<netrel.Reliability: {self.reliability} ({self.method}), "
            f"unreliability {self.unreliability:.4g}>"
        )


@dataclass(frozen=True)
class OwnDesign:
    """The design in the file `against`. It is feasible if it is shown to answer the question."""

    name: str
    feasible: bool
    cost: float
    new_cost: float
    reliability: float
    unreliability: float
    reliability_method: Method
    reliability_lower_bound: float
    downtime_hours_per_year: float


@dataclass(frozen=True)
class Before:
    """The network with only its built links. They do not reach so many `unconnected` terminals."""

    reliability: float
    unreliability: float
    reliability_method: Method
    downtime_hours_per_year: float
    unconnected: int


@dataclass(frozen=True, repr=False)
class Design(Answer):
    """The best design found, and what is proven of it. With no design, `cost` is None."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    cost: float | None
    new_cost: float | None
    lower_bound: float | None
    gap: float | None
    target: float | None
    budget: float | None
    least_budget: float | None
    upper_bound: float | None
    reliability: float | None
    unreliability: float | None
    reliability_method: Method | None
    estimator: str | None
    reliability_lower_bound: float | None
    downtime_hours_per_year: float | None
    reason: str | None
    evaluations: int
    subproblems: int
    links: tuple[Link, ...]
    seconds: float = field(compare=False)
    certificate: Certificate | None = None
    sites: tuple[Site, ...] = ()
    sources: tuple[Hashable, ...] = ()
    customer_minutes_per_year: float | None = None
    for_mean: bool = False
    against: OwnDesign | None = None
    before: Before | None = None

    @classmethod
    def _of(cls, native: NativeAnswer, origin: Origin) -> Design:
        data, nodes = json.loads(native.json()), origin.own_nodes(native.nodes())
        if "against" in data:
            data["against"] = OwnDesign(**data["against"])
        if "before" in data:
            data["before"] = Before(**data["before"])
        data["links"] = links_of(data["links"], nodes)
        return cls(native, origin, **given_fields(cls, data | service_fields(data, nodes)))

    def to_networkx(self) -> Graph:
        """All the nodes, and the design's links."""
        return self._graph(self.links)

    def to_pandas(self, table: Literal["links", "sites"] = "links") -> DataFrame:
        """The design's links as an edge list, or with sources its sites."""
        if table == "sites":
            return records(Site, self.sites)
        if table != "links":
            raise ValueError(f"table is {table!r}; it must be links or sites")
        return _links.edge_list(self.links, self._others(self.links))

    def __repr__(self) -> str:
        if self.cost is None:
            return f"<netrel.Design: {self.status}{f'; {self.reason}' if self.reason else ''}>"
        gap = f" (gap {self.gap:.2%})" if self.gap else ""
        return (
            f"<netrel.Design: {self.status}, {len(self.links)} links, cost {self.cost:.12g}{gap}, "
            f"reliability {self.reliability} ({self.reliability_method})>"
        )


@dataclass(frozen=True, repr=False)
class Frontier(Answer):
    """The designs that no other beats on both cost and reliability, the cheapest first."""

    designs: tuple[Design, ...]
    from_: float
    to: float
    complete: bool
    reaches_end: bool
    reason: str | None
    seconds: float = field(compare=False)

    @classmethod
    def _of(cls, native: NativeAnswer, origin: Origin) -> Frontier:
        data = json.loads(native.json())
        data["designs"] = tuple(Design._of(part, origin) for part in native.parts)
        return cls(native, origin, from_=data["from"], **given_fields(cls, data))

    def to_networkx(self) -> list[Graph]:
        """A graph for each design."""
        return [design.to_networkx() for design in self.designs]

    def to_pandas(self) -> DataFrame:
        """A row for each design."""
        leaving = ("links", "target", "budget", "least_budget", "upper_bound", "reason")
        whole = ("evaluations", "subproblems", "seconds", "against", "before")
        table = records(Design, self.designs, leaving + whole + SERVICE_FIELDS)
        return table.assign(links=[len(design.links) for design in self.designs])

    def __iter__(self) -> Iterator[Design]:
        return iter(self.designs)

    def __len__(self) -> int:
        return len(self.designs)

    @overload
    def __getitem__(self, index: int) -> Design: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Design, ...]: ...
    def __getitem__(self, index: int | slice) -> Design | tuple[Design, ...]:
        return self.designs[index]

    def __repr__(self) -> str:
        proven = sum(design.status == "optimal" for design in self.designs)
        return (
            f"<netrel.Frontier from {self.from_} to {self.to}: {len(self)} designs, "
            f"{proven} proven, {'complete' if self.complete else 'partial'}>"
        )


def records(
    kind: type[Answer | Failure | Site | CostlyFailure],
    items: tuple[object, ...],
    leaving: tuple[str, ...] = (),
) -> DataFrame:
    names = [it.name for it in fields(kind) if it.name[0] != "_" and it.name not in leaving]
    return _links.table(names, ([getattr(item, name) for name in names] for item in items))
