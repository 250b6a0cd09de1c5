"""How a network goes to the extension, and how its notes come back as warnings."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from ._inputs import Origin, Table, settled
from ._native import ParsedInput

Result = TypeVar("Result")


class NetrelWarning(UserWarning):
    """What the command would print as a note or a warning."""


class Given(NamedTuple):
    """A network, and how to read it."""

    origin: Origin
    keywords: Mapping[str, object]
    known: ParsedInput | None = None
    is_unchanged: bool = False

    def read_with(self, reading: Mapping[str, object]) -> Given:
        if not reading:
            return self
        return Given(self.origin, {**self.keywords, **settled(reading)}, self.known)

    @property
    def reading(self) -> dict[str, object]:
        stated = self.origin.stated(self.keywords) if isinstance(self.origin, Table) else {}
        return {**self.keywords, **stated}


def with_warnings(outcome: tuple[Result, Iterable[str]]) -> Result:
    result, notes = outcome
    for note in notes:
        warnings.warn(note, NetrelWarning, stacklevel=depth_of_caller())
    return result


def depth_of_caller() -> int:
    """How far up the stack the user's own code is."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, depth = frame.f_back, depth + 1
    return depth
