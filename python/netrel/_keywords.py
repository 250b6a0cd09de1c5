"""The keywords that several functions share, and how a value becomes a flag's words."""

from __future__ import annotations

import numbers
import os
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Literal, TypedDict

from ._inputs import is_instance

if TYPE_CHECKING:
    import pandas

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]

# Such as 0.999, or "99.9%".
Probability = float | str

Acceptance = Literal["confirmed", "exact", "monte-carlo"]


class Reading(TypedDict, total=False):
    """How to read a network. `netrel solve --help` says what each means."""

    link_reliability: Probability | None
    default_reliability: Probability | None
    km_per_cut: float | None
    repair_hours: float | None
    terminals: Iterable[Hashable] | None
    node_reliability: Probability | None
    node_file: Path | pandas.DataFrame | None
    risk_groups: Path | pandas.DataFrame | None
    cost_column: str | int | None
    reliability_column: str | int | None
    failure_column: str | int | None
    built_column: str | int | None
    source_column: str | int | None
    target_column: str | int | None
    distance_costs: bool
    all_pairs: bool
    keep_existing: bool
    ignore_built: bool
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


def words(keyword: str, value: object) -> bool | list[str]:
    if isinstance(value, bool) or is_instance(value, "numpy", "bool_"):
        return bool(value)
    if isinstance(value, str | bytes | dict) or not isinstance(value, Iterable):
        return [word(keyword, value)]
    all_words = [word(keyword, item) for item in value]
    if not all_words:
        raise ValueError(f"{keyword} is empty; give it a value, or leave it out")
    return all_words


def word(keyword: str, value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real) or is_instance(value, "decimal", "Decimal"):
        return repr(float(value)).removesuffix(".0")  # type: ignore[arg-type]
    raise TypeError(f"{keyword} must be a number, text or a path, not a {type(value).__name__}")
