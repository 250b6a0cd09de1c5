#!/usr/bin/env python3
"""Fails if imports run in a circle, or if clap is used outside the command line.

The files and folders inside any one folder must be able to stand in an order in which each imports
only earlier ones. An import counts against the file that defines the item, whoever re-exports it.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

USE = re.compile(r"^\s*(pub\S* )?use ([^;]+);", re.MULTILINE)
INLINE_PATH = re.compile(r"\b(?:crate|super)(?:::\w+)+")
TEST_MODULES = {"tests", "testing", "contract"}


def expand(tree: str) -> Iterator[Module]:
    """The paths that a use tree such as a::{b, c::d} names."""
    innermost = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if innermost:
        prefix, items = innermost.groups()
        flat = ",".join(prefix + item.strip() for item in items.split(",") if item.strip())
        yield from expand(tree.replace(innermost[0], flat, 1))
    else:
        for path in tree.split(","):
            yield tuple(part for part in path.split()[0].split("::") if part != "self")


def read_modules(source: Path) -> dict[Module, str]:
    """Each module's code, without comments and tests."""
    modules = {}
    for file in source.rglob("*.rs"):
        parts = file.relative_to(source).with_suffix("").parts
        if not TEST_MODULES.intersection(parts):
            code = re.sub(r"//.*", "", file.read_text(encoding="utf-8"))
            module = parts[:-1] if parts[-1] in ("mod", "lib") else parts
            modules[module] = re.split(r"^mod \w+ \{", code, flags=re.MULTILINE)[0]
    return modules


def definer(modules: dict[Module, str], user: Module, path: Module) -> Module:
    """The module that defines what `user` calls `path`; `user` itself for another crate's item."""
    here = user
    for part in path:
        if part in ("crate", "super"):
            here = here[:-1] if part == "super" else ()
        elif (*here, part) in modules:
            here = (*here, part)
        elif here != user:
            exported = (each for _, tree in USE.findall(modules[here]) for each in expand(tree))
            origin = next((each for each in exported if each[-1] == part), None)
            return definer(modules, here, origin) if origin else here
        else:
            break
    return here


def faults(source: Path) -> Iterator[str]:
    modules = read_modules(source)
    folders: dict[Module, dict[Module, set[Module]]] = defaultdict(lambda: defaultdict(set))
    for user, code in modules.items():
        if "clap" in re.findall(r"\w+", code) and user[:1] != ("cli",):
            yield f"{'::'.join(user)} uses clap"
        paths = [path for public, tree in USE.findall(code) if not public for path in expand(tree)]
        paths += [tuple(path.split("::")) for path in INLINE_PATH.findall(USE.sub("", code))]
        for used in {definer(modules, user, path) for path in paths} - {user}:
            depth = next(at for at in range(len(used) + 1) if user[: at + 1] != used[: at + 1])
            folders[user[:depth]][user[: depth + 1]].add(used[: depth + 1])
    for imports in folders.values():
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as error:
            yield " <- ".join("::".join(module) or "lib" for module in error.args[1])


if __name__ == "__main__":
    sources = sorted(Path(__file__).parent.parent.glob("crates/*/src"))
    found = [f"{source.parent.name}: {fault}" for source in sources for fault in faults(source)]
    sys.exit("\n".join(found) or None)
