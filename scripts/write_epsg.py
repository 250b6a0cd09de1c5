#!/usr/bin/env python3
"""Prints crates/runner/src/formats/guess/epsg.txt, from the EPSG dataset that pyproj carries."""

from collections import defaultdict
from itertools import groupby

import pyproj

KINDS = {"degree": "degrees", "metre": "m", "foot": "ft", "US survey foot": "ft", "kilometre": "km"}

# These stretch distances more and more towards the poles.
STRETCHING = ("Mercator (variant", "Popular Visualisation", "Equidistant Cylindrical")

CODES_A_LINE = 10


def kind_of(code: str) -> str | None:
    system = pyproj.CRS.from_epsg(code)
    while system.sub_crs_list:
        system = system.sub_crs_list[0]
    if not (system.is_geographic or system.is_projected):
        return None
    kind = KINDS.get(system.axis_info[0].unit_name.split(" (")[0].split(" minute")[0])
    method = system.coordinate_operation.method_name if system.coordinate_operation else ""
    area = system.area_of_use
    spans_the_world = area is not None and area.north - area.south > 90
    return (
        "stretched" if kind == "m" and method.startswith(STRETCHING) and spans_the_world else kind
    )


def ranges(codes: list[int]) -> list[str]:
    runs = groupby(enumerate(sorted(codes)), key=lambda placed: placed[1] - placed[0])
    ends = ([code for _, code in run] for _, run in runs)
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in ends]


if __name__ == "__main__":
    by_kind = defaultdict(list)
    for code in pyproj.database.get_codes("EPSG", "CRS", allow_deprecated=True):
        if kind := kind_of(code):
            by_kind[kind].append(int(code))
    version = pyproj.database.get_database_metadata("EPSG.VERSION")
    print("# The unit of each coordinate system. scripts/write_epsg.py writes this file.")
    print(f"# Derived from the EPSG Geodetic Parameter Dataset {version}, which IOGP owns.")
    for kind, codes in sorted(by_kind.items()):
        listed = ranges(codes)
        for start in range(0, len(listed), CODES_A_LINE):
            print(kind, *listed[start : start + CODES_A_LINE])
