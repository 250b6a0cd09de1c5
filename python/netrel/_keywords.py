"""The types of keywords. scripts/write_keywords.py writes this file."""

import os
from collections.abc import Hashable, Iterable
from typing import Literal, TypedDict

from ._optional import DataFrame

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]

# A probability is a number such as 0.999, or text such as "99.9%".
Probability = float | str

Acceptance = Literal["confirmed", "exact", "monte-carlo"]


class Reading(TypedDict, total=False):
    """How to read a network. `netrel solve --help` says what each keyword means."""

    link_reliability: Probability | None
    default_reliability: Probability | None
    km_per_cut: float | None
    repair_hours: float | None
    keep_reliabilities: bool
    cost_per_km: float | None
    detour: float | None
    length_column: str | int | None
    length_unit: str | None
    terminals: Iterable[Hashable] | None
    sources: Iterable[Hashable] | None
    service: bool
    node_reliability: Probability | None
    node_file: Path | DataFrame | None
    risk_groups: Path | DataFrame | None
    cost_column: str | int | None
    reliability_column: str | int | None
    failure_column: str | int | None
    built_column: str | int | None
    source_column: str | int | None
    target_column: str | int | None
    in_service_column: str | int | None
    circuits_column: str | int | None
    name_column: str | int | None
    x_column: str | int | None
    y_column: str | int | None
    longitude_column: str | int | None
    latitude_column: str | int | None
    distance_costs: bool
    all_pairs: bool
    keep_existing: bool
    ignore_built: bool
    built_only: bool
    require: Iterable[str | int | tuple[Hashable, Hashable]] | None
    forbid: Iterable[str | int | tuple[Hashable, Hashable]] | None
    place_missing: bool
    coordinates: str | None
    format: str | None
    sheet: str | None
    node_sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    header: bool | None
    both_directions: str | None
    similar_names: str | None
    matrix_zero: str | None
    split_lines: bool | None
    snap: float | None
