"""A Python function as an algorithm."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import inspect
import json
import numbers
import re
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from types import CodeType
from typing import Any, SupportsIndex

from ._native import Evaluation, Run, Stop

# A program's revision has as many.
REVISION_DIGITS = 8

ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


@dataclass(frozen=True, slots=True)
class Candidate:
    """A link that a design may take, between nodes that are numbered from 0."""

    index: int
    source: int
    target: int
    cost: float
    reliability: float
    built: bool


@dataclass(frozen=True)
class Search:
    """One run, as its algorithm sees it. Draw all randomness from `seed`, so that it replays."""

    _run: Run = field(repr=False)
    nodes: int
    links: tuple[Candidate, ...] = field(repr=False)
    target: float
    seed: int
    evaluations: int
    parameters: Mapping[str, Any]

    def evaluate(self, links: Iterable[SupportsIndex]) -> Evaluation:
        """Spends one evaluation on the design with these links and the built ones.

        netrel keeps the cheapest that is accepted. It raises `Stop` once the run is over.
        """
        return self._run.evaluate(links)

    @property
    def best_cost(self) -> float:
        """The cost of the cheapest accepted design so far, or infinity."""
        return self._run.best_cost()

    @property
    def remaining(self) -> int:
        """The evaluations that are left."""
        return self._run.remaining()


Algorithm = Callable[[Search], object]


class Function:
    """An algorithm, and what a study calls it."""

    def __init__(self, given: Algorithm | tuple[str, Algorithm]) -> None:
        label, function = given if isinstance(given, tuple) and len(given) == 2 else (None, given)
        if not callable(function) or not isinstance(label, str | None):
            raise TypeError(
                f"{given!r} is no algorithm; give a function, or a pair of a name and a function"
            )
        self.function: Algorithm = function
        inner, bound = unwrapped(function)
        self.name: str = getattr(inner, "__name__", type(inner).__name__)
        self.label = self.name if label is None else label
        if not re.fullmatch(r"[^\s:,]([^:,]*[^\s:,])?", self.label):
            raise ValueError(
                f"{self.label!r} cannot name an algorithm; leave out colons, commas and outer spaces"
            )
        made_of = ADDRESS.sub("", source_of(inner) + bound + settings_of(inner)).encode(
            errors="replace"
        )
        self.revision = hashlib.sha256(made_of).hexdigest()[:REVISION_DIGITS]

    def make_run(self, run: Run, opening: str) -> str | None:
        """Returns the traceback if the function fails."""
        problem = json.loads(opening)
        links = tuple(Candidate(index, **link) for index, link in enumerate(problem.pop("links")))
        try:
            self.function(Search(run, links=links, **problem))
        except Stop:
            pass
        except (Exception, SystemExit) as error:  # noqa: BLE001
            # This frame is none of the user's business.
            below = error.__traceback__ and error.__traceback__.tb_next
            lines = "".join(traceback.format_exception(type(error), error, below)).rstrip()
            return f"The function raised an exception.\n{lines}".encode(errors="replace").decode()
        return None


def unwrapped(function: object) -> tuple[object, str]:
    """The function inside any partials, and the arguments that they bind."""
    if not isinstance(function, functools.partial):
        return function, ""
    inner, bound = unwrapped(function.func)
    return inner, f"{bound}{function.args}{function.keywords}"


def settings_of(function: object) -> str:
    """The numbers and text in its defaults, its closure or its object. The rest may be its state."""
    values = [*(getattr(function, "__defaults__", None) or ())]
    values += (getattr(function, "__kwdefaults__", None) or {}).values()
    values += getattr(getattr(function, "__self__", function), "__dict__", {}).values()
    for cell in getattr(function, "__closure__", None) or ():
        # A cell is empty until its variable is set.
        with contextlib.suppress(ValueError):
            values.append(cell.cell_contents)
    return repr([value for value in values if isinstance(value, numbers.Number | str)])


def source_of(function: object) -> str:
    """Where the source is gone, as at a prompt, the compiled code stands in for it."""
    defined: Any = function if inspect.isroutine(function) else type(function)
    try:
        return inspect.getsource(defined)
    except (OSError, TypeError):
        return compiled(getattr(defined, "__code__", None))


def compiled(code: object) -> str:
    if isinstance(code, CodeType):
        return f"{code.co_code!r}{code.co_names}{[compiled(it) for it in code.co_consts]}"
    # A set's order changes from one process to the next.
    return repr(sorted(map(repr, code)) if isinstance(code, frozenset) else code)
