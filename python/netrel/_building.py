"""A network that is built link by link."""

from __future__ import annotations

from collections.abc import Hashable

from ._answers import Network
from ._calling import Given
from ._inputs import Attributes, Edge, Edges
from ._keywords import Probability, Reading
from ._optional import Unpack


class NetworkBuilder:
    """Gathers nodes and links, and makes a `Network` of them. A node may be any hashable value."""

    def __init__(self) -> None:
        self._nodes: dict[Hashable, Attributes] = {}
        self._edges: list[Edge] = []

    def add_node(self, node: Hashable, **attributes: object) -> None:
        """Adds a node, or gives one more attributes, such as `x` and `y`."""
        self._nodes[node] = self._nodes.get(node, {}) | attributes

    def add_link(
        self,
        source: Hashable,
        target: Hashable,
        cost: float | None = None,
        reliability: Probability | None = None,
        *,
        built: bool = False,
        **attributes: object,
    ) -> None:
        """Adds a link, and any end that is new. A second link between two nodes is a parallel one."""
        self._nodes.setdefault(source, {})
        self._nodes.setdefault(target, {})
        figures = {"cost": cost, "reliability": reliability, "built": built or None}
        given = {name: value for name, value in figures.items() if value is not None}
        self._edges.append((source, target, None, attributes | given))

    def build(self, **reading: Unpack[Reading]) -> Network:
        """The network so far. Its links are numbered in the order in which they were added."""
        edges = Edges("network", dict(self._nodes), list(self._edges))
        return Network._read(Given(edges, {}).read_with(reading))
