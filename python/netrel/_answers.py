"""What `read`, `reliability`, `solve` and `frontier` give.

Their fields are those that the commands print with --json.
"""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _links
from ._calling import call
from ._inputs import Attributes, Input
from ._keywords import Path
from ._links import Link, link_of
from ._native import Answer as NativeAnswer
from ._native import Evaluator

if TYPE_CHECKING:
    import networkx
    import pandas

Method = Literal["exact", "monte-carlo"]

# Those of a critical link, besides the link itself.
LOSS_FIELDS = ("reliability_without", "unreliability_without", "method")


@dataclass(frozen=True, repr=False)
class Answer:
    _native: NativeAnswer | Pickled = field(compare=False)
    _input: Input = field(compare=False)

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

    def __getstate__(self) -> dict[str, object]:
        native = self._native
        links = native.links() if isinstance(self, Reliability) else ""
        return {
            **vars(self),
            "_native": Pickled(str(self), self._repr_svg_(), native.nodes(), links),
        }


@dataclass(frozen=True)
class Pickled:
    """What is left of an answer in another process."""

    _text: str
    _svg: str | None
    _nodes: str
    _links: str

    def text(self) -> str:
        return self._text

    def svg(self) -> str | None:
        return self._svg

    def nodes(self) -> str:
        return self._nodes

    def links(self) -> str:
        return self._links

    def save(self, path: Path) -> None:
        raise ValueError(f"a copy cannot write {path}; save the original, or pass out= to its call")


def nodes_of(native: NativeAnswer | Pickled, origin: Input) -> dict[Hashable, Attributes]:
    return {origin.names.node(node.pop("id")): node for node in json.loads(native.nodes())["nodes"]}


def links_of(entries: list[Attributes], origin: Input) -> tuple[Link, ...]:
    return tuple(link_of(entry, origin) for entry in entries)


def given_fields(kind: type[Answer], data: Attributes) -> Attributes:
    return {each.name: data[each.name] for each in fields(kind) if each.name in data}


@dataclass(frozen=True, repr=False)
class Network(Answer):
    """A network as it was read. Passed to another function, it keeps its keywords."""

    _keywords: Mapping[str, object] = field(compare=False)
    nodes: tuple[Hashable, ...]
    links: tuple[Link, ...]
    terminals: tuple[Hashable, ...]

    @classmethod
    def _read(cls, origin: Input, keywords: Mapping[str, object]) -> Network:
        native = call("read", [origin], keywords).answer
        assert native is not None
        nodes = tuple(nodes_of(native, origin))
        terminals = tuple(nodes[number] for number in native.terminals() or range(len(nodes)))
        links = links_of(json.loads(native.links())["links"], origin)
        return cls(native, origin, keywords, nodes, links, terminals)

    def evaluator(self) -> Evaluator:
        """A function from some links' numbers to their exact reliability, for use in a loop."""
        assert isinstance(self._native, NativeAnswer)
        return Evaluator(self._native)

    def to_networkx(self) -> networkx.Graph[Any]:
        return _links.graph(nodes_of(self._native, self._input), self.links, self._input)

    def to_pandas(self) -> pandas.DataFrame:
        """An edge list."""
        return _links.edge_list(self.links)

    def __repr__(self) -> str:
        return f"<netrel.Network: {self}>"

    def __reduce__(self) -> tuple[object, ...]:
        return Network._read, (self._input, self._keywords)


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
    """The chance that a network works. It is an estimate unless `method` is "exact"."""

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

    @classmethod
    def _of(cls, native: NativeAnswer, origin: Input) -> Reliability:
        data = json.loads(native.json())
        for name in ("interval", "unreliability_interval"):
            data[name] = data[name] and tuple(data[name])
        data["critical_links"] = tuple(
            CriticalLink(link_of(entry, origin), *(entry[name] for name in LOSS_FIELDS))
            for entry in data["critical_links"]
        )
        data["likeliest_failures"] = tuple(
            Failure(
                links_of(entry["links"], origin),
                tuple(map(origin.names.node, entry["nodes"])),
                tuple(entry["risk_groups"]),
                entry["probability"],
                entry["share"],
            )
            for entry in data["likeliest_failures"]
        )
        return cls(native, origin, **given_fields(cls, data))

    def to_networkx(self) -> networkx.Graph[Any]:
        """The network, with the reliability that each link was given."""
        entries = json.loads(self._native.links())["links"]
        links = links_of([entry | {"cost": None, "built": None} for entry in entries], self._input)
        return _links.graph(nodes_of(self._native, self._input), links, self._input)

    def to_pandas(
        self, table: Literal["summary", "critical_links", "likeliest_failures"] = "summary"
    ) -> pandas.DataFrame:
        """One row of figures, or one of the two lists."""
        if table == "critical_links":
            rows = (
                [it.link.source, it.link.target, *(getattr(it, name) for name in LOSS_FIELDS)]
                for it in self.critical_links
            )
            return _links.table(["source", "target", *LOSS_FIELDS], rows)
        if table == "likeliest_failures":
            return records(Failure, self.likeliest_failures)
        if table == "summary":
            return records(Reliability, (self,), leaving=("critical_links", "likeliest_failures"))
        raise ValueError(
            f"table is {table!r}; it must be summary, critical_links or likeliest_failures"
        )

    def __repr__(self) -> str:
        return (
            f"<netrel.Reliability: {self.reliability} ({self.method}), "
            f"unreliability {self.unreliability:.4g}>"
        )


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

    @classmethod
    def _of(cls, native: NativeAnswer, origin: Input) -> Design:
        data = json.loads(native.json())
        data["links"] = links_of(data["links"], origin)
        return cls(native, origin, **given_fields(cls, data))

    def to_networkx(self) -> networkx.Graph[Any]:
        """All the nodes, and the design's links."""
        return _links.graph(nodes_of(self._native, self._input), self.links, self._input)

    def to_pandas(self) -> pandas.DataFrame:
        """The design's links, as an edge list."""
        return _links.edge_list(self.links)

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
    def _of(cls, native: NativeAnswer, origin: Input) -> Frontier:
        data = json.loads(native.json())
        data["designs"] = tuple(Design._of(part, origin) for part in native.parts())
        return cls(native, origin, from_=data["from"], **given_fields(cls, data))

    def to_networkx(self) -> list[networkx.Graph[Any]]:
        """A graph for each design."""
        return [design.to_networkx() for design in self.designs]

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each design."""
        leaving = ("links", "target", "budget", "least_budget", "upper_bound", "reason")
        whole = ("evaluations", "subproblems", "seconds")
        table = records(Design, self.designs, leaving + whole)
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
    kind: type[Answer | Failure], items: tuple[object, ...], leaving: tuple[str, ...] = ()
) -> pandas.DataFrame:
    names = [it.name for it in fields(kind) if it.name[0] != "_" and it.name not in leaving]
    return _links.table(names, ([getattr(item, name) for name in names] for item in items))
