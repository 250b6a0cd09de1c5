"""A Python function as an algorithm."""

from __future__ import annotations

import contextlib
import json
import re
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, SupportsIndex

from ._description import unwrapped
from ._native import Evaluation, Run, Stop
from ._revision import note_own_runs, revision_of
from ._watchdog import stopped_after

Estimator = Literal["crude", "reduced", "contraction"]


@dataclass(frozen=True, slots=True)
class Cut:
    """What splits a design if it all fails together, and the chance of that."""

    links: tuple[int, ...]
    nodes: tuple[int, ...]
    risk_groups: tuple[int, ...]
    probability: float


@dataclass(frozen=True, slots=True)
class RiskGroup:
    """Something, such as a duct, that works with this chance and otherwise takes its links down."""

    reliability: float
    links: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Demand:
    """A site to serve: its node, its weight in the mean, and any target of its own."""

    node: int
    weight: float
    target: float | None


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
    target: float | None
    seed: int
    evaluations: int
    parameters: Mapping[str, Any]
    seconds: float | None = None
    budget: float | None = None
    terminals: tuple[int, ...] = field(default=(), repr=False)
    node_reliabilities: tuple[float, ...] = field(default=(), repr=False)
    risk_groups: tuple[RiskGroup, ...] = field(default=(), repr=False)
    sources: tuple[int, ...] = field(default=(), repr=False)
    sites: tuple[Demand, ...] = field(default=(), repr=False)
    for_mean: bool = field(default=False, repr=False)

    def evaluate(self, links: Iterable[SupportsIndex]) -> Evaluation:
        """Spends one evaluation on the design with these links and the built ones.

        netrel keeps the best that is accepted. It raises `Stop` once the run is over.
        """
        return self._run.evaluate(links)

    def evaluate_all(self, designs: Iterable[Iterable[SupportsIndex]]) -> list[Evaluation]:
        """Evaluates the designs in order, with one evaluation each."""
        return self._run.evaluate_all(designs)

    def is_connected(self, links: Iterable[SupportsIndex]) -> bool:
        """Whether the design joins the terminals. Like the next three, it spends no evaluation."""
        return self._run.is_connected(links)

    def upper_bound(self, links: Iterable[SupportsIndex]) -> float:
        """A reliability that the design cannot exceed, from its degrees alone."""
        return self._run.upper_bound(links)

    def likeliest_cuts(self, links: Iterable[SupportsIndex], count: int = 5) -> list[Cut]:
        """The design's weakest places, the likeliest first. It has none if it is not connected."""
        if count < 0:
            raise ValueError(f"count is {count}; it must be from 0 up")
        cuts = json.loads(self._run.likeliest_cuts(links, count))
        return [Cut(**with_tuples(cut)) for cut in cuts]

    def check_exactly(self, links: Iterable[SupportsIndex]) -> Evaluation:
        """Whether the design really meets the target. This does not submit it."""
        return self._run.check_exactly(links)

    @property
    def elapsed(self) -> float:
        """The CPU seconds that the run has taken."""
        return self._run.elapsed()

    @property
    def best_cost(self) -> float:
        """The cost of the best accepted design so far, or infinity."""
        return self._run.best_cost()

    @property
    def best_unreliability(self) -> float:
        """The unreliability by which that design was accepted, or infinity."""
        return self._run.best_unreliability()

    @property
    def remaining(self) -> int:
        """The evaluations that are left."""
        return self._run.remaining()


Algorithm = Callable[[Search], object]


class Function:
    """An algorithm, and what a study calls it."""

    def __init__(
        self, given: Algorithm | tuple[str, Algorithm], lets_errors_pass: bool = False
    ) -> None:
        label, function = given if isinstance(given, tuple) and len(given) == 2 else (None, given)
        if not callable(function) or not isinstance(label, str | None):
            raise TypeError(
                f"{given!r} is no algorithm; give a function, or a pair of a name and a function"
            )
        self.function: Algorithm = function
        inner, _ = unwrapped(function)
        self.name: str = getattr(inner, "__name__", type(inner).__name__)
        self.label = self.name if label is None else label
        if not re.fullmatch(r"[^\s:,]([^:,]*[^\s:,])?", self.label):
            raise ValueError(
                f"{self.label!r} cannot name an algorithm; leave out colons, commas and outer spaces"
            )
        self.revision = revision_of(function)
        self.handles = handled_by(function, inner)
        self.ranges = ranges_of(function, inner)
        self.lets_errors_pass = lets_errors_pass
        # It takes the function's runs to other processes, if they are made there.
        self.courier: Callable[[str, Callable[[], bool]], str] | None = None

    def make_run(self, run: Run, opening: str) -> str | None:
        """Returns the traceback if the function fails."""
        problem = json.loads(opening)
        links = tuple(Candidate(index, **link) for index, link in enumerate(problem.pop("links")))
        problem.setdefault("terminals", list(range(problem["nodes"])))
        problem.setdefault("node_reliabilities", [1.0] * problem["nodes"])
        groups = [RiskGroup(**with_tuples(it)) for it in problem.get("risk_groups", ())]
        sites = [Demand(**it) for it in problem.get("sites", ())]
        typed = {"risk_groups": groups, "sites": sites}
        search = Search(run, links=links, **with_tuples(problem | typed))
        run.reset_clock()
        try:
            with stopped_after(search.seconds, run):
                self.function(search)
        except Stop:
            pass
        except (Exception, SystemExit) as error:
            if self.lets_errors_pass:
                raise
            # This frame is none of the user's business.
            below = error.__traceback__ and error.__traceback__.tb_next
            lines = "".join(traceback.format_exception(type(error), error, below)).rstrip()
            return f"The function raised an exception.\n{lines}".encode(errors="replace").decode()
        return None


def with_tuples(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(it) if isinstance(it, list) else it for name, it in fields.items()}


def handled_by(*holders: object) -> list[str]:
    """The kinds of problem that their attribute `handles` names. It may be there for another purpose."""
    stated = [getattr(holder, "handles", ()) for holder in holders]
    lists = [[it] if isinstance(it, str) else it for it in stated]
    words = [word for it in lists if isinstance(it, list | tuple | set) for word in it]
    return [kind for kind in ("model", "budget", "service") if kind in words]


def ranges_of(*holders: object) -> str:
    """Their attribute `ranges` as JSON. It may be there for another purpose, so only tuning checks it."""
    stated: object = next((it.ranges for it in holders if hasattr(it, "ranges")), {})
    try:
        return json.dumps(stated, default=plain, allow_nan=False)
    except (TypeError, ValueError):
        return json.dumps(f"a {type(stated).__name__} that holds more than plain values")


def plain(value: object) -> object:
    """Tuners often give numpy's numbers."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"the parameter {value!r} must be a number, text, True or False")


@contextlib.contextmanager
def making_runs(functions: Iterable[Function]) -> Iterator[None]:
    """What the functions change meanwhile gives them no new revision."""
    try:
        yield
    finally:
        for function in functions:
            note_own_runs(function.function, function.revision)
