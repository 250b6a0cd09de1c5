"""Calling a command, with its notes as warnings."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _inputs, _keywords, _native, _tables
from ._inputs import Input
from ._names import Names
from ._search import Function


class NetrelWarning(UserWarning):
    """What the command would print as a note or a warning."""


def call(
    command: str,
    inputs: Sequence[Input],
    keywords: Mapping[str, object],
    functions: Iterable[Function] = (),
) -> _native.Outcome:
    given: dict[str, Any] = {name: value for name, value in keywords.items() if value is not None}
    if inputs and all(each.keywords == inputs[0].keywords for each in inputs):
        given |= inputs[0].keywords
    names = inputs[0].names if inputs else Names()
    if isinstance(given.get("terminals"), Iterable) and not isinstance(given["terminals"], str):
        given["terminals"] = [names.name(node) for node in given["terminals"]]
    files = list(inputs)
    for keyword in ("node_file", "risk_groups"):
        if _inputs.is_instance(given.get(keyword), "pandas", "DataFrame"):
            files.append(_tables.of_side_table(keyword, given[keyword], names))
            given[keyword] = files[-1].path
    try:
        outcome = _native.call(
            command,
            [each.path for each in inputs],
            [(name, _keywords.words(name, value)) for name, value in given.items()],
            {each.path: each.contents for each in files if each.contents is not None},
            [(each.label, each.name, each.revision, each.make_run) for each in functions],
        )
    except ValueError as error:
        raise ValueError(located(str(error), files)) from None
    if outcome.answer:
        _tables.learn_nodes(inputs[0], outcome.answer.end_columns())
    for note in outcome.notes:
        warnings.warn(located(note, files), NetrelWarning, stacklevel=depth_of_caller())
    return outcome


def located(message: str, files: Iterable[Input]) -> str:
    for file in files:
        message = file.locate(message)
    return message


def depth_of_caller() -> int:
    """How far up the stack the user's own code is."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, depth = frame.f_back, depth + 1
    return depth
