"""The cheapest links that keep a network connected with a given probability.

Each function but `run_once` is the command of the same name, and its keywords are that command's flags.
"""

from ._answers import (
    Before,
    CriticalLink,
    Design,
    Failure,
    Frontier,
    Network,
    OwnDesign,
    Reliability,
)
from ._building import NetworkBuilder
from ._calling import NetrelWarning
from ._commands import frontier, generate, read, reliability, solve
from ._links import Link
from ._native import Evaluation, Evaluator, Stop, __version__
from ._one_run import Outcome, run_once
from ._search import Candidate, Cut, Demand, RiskGroup, Search
from ._sites import CostlyFailure, Site
from ._studies import Study, compare, merge, run

__all__ = [
    "Before",
    "Candidate",
    "CostlyFailure",
    "CriticalLink",
    "Cut",
    "Demand",
    "Design",
    "Evaluation",
    "Evaluator",
    "Failure",
    "Frontier",
    "Link",
    "NetrelWarning",
    "Network",
    "NetworkBuilder",
    "Outcome",
    "OwnDesign",
    "Reliability",
    "RiskGroup",
    "Search",
    "Site",
    "Stop",
    "Study",
    "__version__",
    "compare",
    "frontier",
    "generate",
    "merge",
    "read",
    "reliability",
    "run",
    "run_once",
    "solve",
]
