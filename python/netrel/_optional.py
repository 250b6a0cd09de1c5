"""networkx and pandas are optional, and are imported only when a result needs them."""

from __future__ import annotations

import importlib
import sys
import typing
from typing import TYPE_CHECKING, Any, TypeAlias

__all__ = ["DataFrame", "Graph", "Unpack", "is_instance", "optional"]


def is_instance(value: object, module: str, name: str) -> bool:
    """This imports nothing, since no one has such a value without its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def optional(name: str) -> Any:  # noqa: ANN401
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name}; install it with `pip install {name}`") from error


if TYPE_CHECKING:
    import networkx
    import pandas
    from typing_extensions import Unpack

    Graph: TypeAlias = networkx.Graph[Any]
    DataFrame: TypeAlias = pandas.DataFrame
else:

    class StandIn(type):
        """Takes a class's place in type hints, so that they resolve without its module."""

        def __instancecheck__(cls, value: object) -> bool:
            return is_instance(value, cls.__module__, cls.__name__)

    Graph = StandIn("Graph", (), {"__module__": "networkx"})
    DataFrame = StandIn("DataFrame", (), {"__module__": "pandas"})
    # Python 3.10 has no Unpack.
    Unpack = getattr(typing, "Unpack", dict)
