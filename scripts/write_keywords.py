#!/usr/bin/env python3
"""Prints python/netrel/_keywords.py, from the options that the installed netrel declares.

A type checker needs the keywords for reading as source code. A test keeps that file up to date.
"""

from netrel._native import reading_keywords

TYPES = {
    "Switch": "bool",
    "YesOrNo": "bool | None",
    "Probability": "Probability | None",
    "Number": "float | None",
    "Text": "str | None",
    "Column": "str | int | None",
    "Nodes": "Iterable[Hashable] | None",
    "Links": "Iterable[str | int | tuple[Hashable, Hashable]] | None",
    "Path": "Path | None",
    "Table": "Path | DataFrame | None",
}

OPENING = '''"""The types of keywords. scripts/write_keywords.py writes this file."""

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
'''

if __name__ == "__main__":
    print(OPENING)
    for name, kind in reading_keywords():
        print(f"    {name}: {TYPES[kind]}")
