"""How the sites of a service fare."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Literal

from ._inputs import Attributes
from ._links import Link, link_of

# Answers have these fields only if there are sources.
SERVICE_FIELDS = ("sites", "sources", "customer_minutes_per_year", "costliest_failures", "for_mean")


@dataclass(frozen=True)
class Site:
    """A site and its availability, which is an estimate unless `method` is "exact"."""

    name: Hashable
    label: str | None
    source: bool
    weight: float
    availability: float
    unavailability: float
    target: float | None
    downtime_hours_per_year: float
    customer_minutes_per_year: float
    method: Literal["exact", "monte-carlo"]
    unavailability_interval: tuple[float, float] | None
    availability_lower_bound: float


@dataclass(frozen=True)
class CostlyFailure:
    """A link, a node or a risk group, and what would be saved if it never failed."""

    link: Link | None
    node: Hashable | None
    risk_group: str | None
    customer_minutes_per_year: float
    share: float


def service_fields(data: Attributes, nodes: Mapping[str, Hashable]) -> Attributes:
    """Those fields of an answer's JSON, with the caller's own nodes."""

    def site(entry: Attributes) -> Site:
        interval = entry["unavailability_interval"] and tuple(entry["unavailability_interval"])
        own: Attributes = {"name": nodes[entry["name"]], "unavailability_interval": interval}
        return Site(**entry | own)

    def failure(entry: Attributes) -> CostlyFailure:
        link = entry["link"] and link_of(entry["link"], nodes)
        own: Attributes = {"link": link, "node": nodes.get(entry["node"])}
        return CostlyFailure(**entry | own)

    return {
        "sites": tuple(map(site, data.get("sites", ()))),
        "sources": tuple(nodes[name] for name in data.get("sources", ())),
        "costliest_failures": tuple(map(failure, data.get("costliest_failures", ()))),
    }
