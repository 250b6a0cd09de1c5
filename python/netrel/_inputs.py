"""The file that the command reads, which for a graph or a table is only in memory."""

from __future__ import annotations

import math
import numbers
import re
import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._names import Names

Attributes = dict[str, Any]
Edge = tuple[Hashable, Hashable, Hashable, Attributes]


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
    graph: Attributes = field(default_factory=dict)
    # Of a table: its cells, and what netrel would otherwise have to guess.
    columns: Sequence[Sequence[Hashable]] = ()
    keywords: Mapping[str, object] = field(default_factory=dict)

    def locate(self, message: str) -> str:
        """The message with its edge, node or row in place of a line's number."""
        found = re.match(rf"{re.escape(self.path)}:(\d+):", message)
        if not found or not self.lines:
            return message
        line = self.lines[min(int(found[1]), len(self.lines)) - 1]
        place = f", {line[0]} {line[1]!r}" if line else ""
        return f"{self.path}{place}:{message[found.end() :]}"


def is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: no one has such a value without its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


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
