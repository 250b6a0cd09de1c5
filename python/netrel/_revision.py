"""A function's revision: what its user states, or else a digest of its description."""

from __future__ import annotations

from ._description import Description, digest, unwrapped

# A program's revision has as many.
REVISION_DIGITS = 8

# A function that keeps a log or a cache changes its own state. This maps the digest that its runs left
# behind to the revision that they began with.
AFTER_OWN_RUNS: dict[str, str] = {}


def revision_of(function: object) -> str:
    """Its attribute `revision` if it has one, and otherwise the digest."""
    inner, bound = unwrapped(function)
    for holder in (function, inner, getattr(inner, "__self__", None)):
        if isinstance(stated := getattr(holder, "revision", None), str | int):
            # What is stated of a function does not cover the arguments that a partial gives it.
            arguments = digest(Description().of(bound))[:REVISION_DIGITS]
            return f"{stated}+{arguments}" if bound and holder is not function else str(stated)
    current = digest_of(function)
    return AFTER_OWN_RUNS.get(current, current)


def note_own_runs(function: object, revision: str) -> None:
    """What the function's runs have done to its state does not make it another function."""
    if revision_of(function) != revision:
        AFTER_OWN_RUNS[digest_of(function)] = revision


def digest_of(function: object) -> str:
    return digest(Description().of_function(function))[:REVISION_DIGITS]
