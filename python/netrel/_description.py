"""Describes a function, and all the state that can be seen from it, as text."""

from __future__ import annotations

import contextlib
import dataclasses
import dis
import functools
import hashlib
import importlib.util
import inspect
import numbers
import re
import sys
import sysconfig
from collections import deque
from collections.abc import Iterator, Mapping
from collections.abc import Set as AbstractSet
from pathlib import Path
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")

# What lies deeper than this in a value is not seen, and a longer description is replaced by its digest.
MOST_DEPTH = 40
LONGEST_DESCRIPTION = 10_000

LIBRARY_FOLDERS = ("site-packages", "dist-packages", sysconfig.get_path("stdlib"))


def unwrapped(function: object) -> tuple[object, list[object]]:
    """The function inside any partials, and the arguments that they bind."""
    if not isinstance(function, functools.partial):
        return function, []
    inner, bound = unwrapped(function.func)
    return inner, [*bound, function.args, function.keywords]


def digest(text: str) -> str:
    return hashlib.sha256(ADDRESS.sub("", text).encode(errors="replace")).hexdigest()


class Description:
    """Describes values as text that is the same in every process."""

    def __init__(self) -> None:
        # Each value is kept beside its text, so that no other takes its id.
        self.known: dict[int, tuple[object, str]] = {}
        self.depth = 0

    def of_function(self, function: object) -> str:
        """Where the state is only numbers and text, this is what netrel 0.1.1 stored a digest of."""
        inner, bound = unwrapped(function)
        held = list(values_held_by(inner))
        plain = [value for value in held if isinstance(value, numbers.Number | str)]
        text = source_of(inner) + "".join(map(self.of, bound)) + repr(plain)
        text += self.of(held) if len(plain) < len(held) else ""
        owner = getattr(inner, "__self__", inner)
        if isinstance(owner, FunctionType):
            used = dict(globals_used_by(owner))
            return text + (self.of(used) if used else "")
        return text + self.of(owner)

    def of(self, value: object) -> str:
        if value is None or isinstance(value, numbers.Number | str | bytes):
            return repr(value)
        if id(value) not in self.known and self.depth < MOST_DEPTH:
            # A value may hold itself.
            self.known[id(value)] = (value, "...")
            self.depth += 1
            text = type(value).__name__
            # Looking at a stranger's object can raise anything.
            with contextlib.suppress(Exception):
                text = self.of_new(value)
            self.depth -= 1
            short = text if len(text) < LONGEST_DESCRIPTION else digest(text)
            self.known[id(value)] = (value, short)
        return self.known.get(id(value), (value, "..."))[1]

    def of_new(self, value: Any) -> str:  # noqa: ANN401
        if isinstance(value, functools.partial) or inspect.ismethod(value):
            return self.of_function(value)
        if inspect.isfunction(value) or inspect.isclass(value) or inspect.ismodule(value):
            return self.of_code(value)
        if hasattr(value, "__wrapped__") or isinstance(value, property):
            return self.of(getattr(value, "__wrapped__", None) or value.fget)
        if is_users(type(value)):
            return self.of(type(value)) + self.of_items(value) + self.of(attributes_of(value))
        return self.of_items(value) or self.of_library_object(value)

    def of_code(self, value: FunctionType | type | ModuleType) -> str:
        if not is_users(value):
            return value.__name__
        if isinstance(value, ModuleType):
            return value.__name__ + Path(value.__file__ or "").read_text(errors="replace")
        if isinstance(value, FunctionType):
            return self.of_function(value)
        # Python keeps its own records of a class under names such as `__doc__`.
        members = {
            name: member
            for name, member in vars(value).items()
            if inspect.isfunction(member) or not name.startswith(("__", "_abc_"))
        }
        return value.__name__ + self.of(members) + self.of(value.__bases__)

    def of_items(self, value: object) -> str:
        """Spells lists, tuples and dictionaries as `repr` does. What holds no items gets no text."""
        if isinstance(value, Mapping):
            pairs = (f"{self.of(key)}: {self.of(item)}" for key, item in value.items())
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, AbstractSet):
            # A set's order changes from one process to the next.
            return "{" + ", ".join(sorted(map(self.of, value))) + "}"
        if isinstance(value, tuple):
            return "(" + ", ".join(map(self.of, value)) + (",)" if len(value) == 1 else ")")
        if isinstance(value, list | deque):
            return "[" + ", ".join(map(self.of, value)) + "]"
        return ""

    def of_library_object(self, value: Any) -> str:  # noqa: ANN401
        # An array or a table shows only its corners as text.
        for method in ("to_dict", "tolist"):
            if hasattr(value, method):
                return self.of(getattr(value, method)())
        is_record = isinstance(value, SimpleNamespace) or dataclasses.is_dataclass(value)
        if is_record or ADDRESS.search(repr(value)):
            return type(value).__name__ + self.of(attributes_of(value))
        return repr(value)


def is_users(code: FunctionType | type | ModuleType) -> bool:
    """Whether it is from a script, a notebook or a module of the user's own, and not from a library."""
    name = code.__name__ if isinstance(code, ModuleType) else code.__module__ or ""
    return is_users_module(name, getattr(sys.modules.get(name), "__file__", None) or "")


def is_users_module(name: str, file: str) -> bool:
    is_library = name.partition(".")[0] in {*sys.stdlib_module_names, "netrel"}
    return name == "__main__" or not (is_library or any(it in file for it in LIBRARY_FOLDERS))


def attributes_of(value: object) -> dict[str, object]:
    members = {name: it for base in type(value).__mro__ for name, it in vars(base).items()}
    slots = [name for name, it in members.items() if inspect.ismemberdescriptor(it)]
    found = {name: getattr(value, name, None) for name in slots} | getattr(value, "__dict__", {})
    # A cached property appears when it is first used, and follows from the rest.
    cached = {name for name, it in members.items() if isinstance(it, functools.cached_property)}
    return {name: it for name, it in found.items() if name not in cached}


def values_held_by(function: object) -> Iterator[object]:
    """Its defaults, the attributes of the function or of its object, and its closure."""
    yield from getattr(function, "__defaults__", None) or ()
    yield from (getattr(function, "__kwdefaults__", None) or {}).values()
    yield from getattr(getattr(function, "__self__", function), "__dict__", {}).values()
    for cell in getattr(function, "__closure__", None) or ():
        # A cell is empty until its variable is set.
        with contextlib.suppress(ValueError):
            yield cell.cell_contents


def globals_used_by(function: FunctionType) -> Iterator[tuple[str, object]]:
    """The global variables that it reads, and what it may read of the user's own modules."""
    codes = list(codes_in(function.__code__))
    steps = [step for code in codes for step in dis.get_instructions(code)]
    texts = {
        it for code in codes for it in (*code.co_names, *code.co_consts) if isinstance(it, str)
    }
    names = sorted(texts)
    for name in sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"}):
        value = function.__globals__.get(name, sys)
        if isinstance(value, ModuleType):
            yield from members_of(value, names, set())
        elif not (inspect.isroutine(value) or inspect.isclass(value)) or is_users_code(value):
            yield name, value
    for name in sorted({step.argval for step in steps if step.opname == "IMPORT_NAME"}):
        for module in imported(name, function.__globals__.get("__package__"), names):
            yield from members_of(module, names, set())


def is_users_code(value: Any) -> bool:  # noqa: ANN401
    return inspect.ismethod(value) or (hasattr(value, "__module__") and is_users(value))


def imported(name: str, package: str | None, names: list[str]) -> Iterator[ModuleType]:
    """Imports the user's own modules that an import inside a function could mean."""
    for full_name in filter(None, (name, package and f"{package}.{name}".rstrip("."))):
        # The function's own import reports whatever goes wrong here.
        with contextlib.suppress(Exception):
            top = full_name.partition(".")[0]
            found = importlib.util.find_spec(top)
            if found and is_users_module(top, f"{found.origin}{found.submodule_search_locations}"):
                __import__(full_name, fromlist=[it for it in names if it.isidentifier()])
                yield sys.modules[full_name]


def members_of(
    module: ModuleType, names: list[str], seen: set[str]
) -> Iterator[tuple[str, object]]:
    """The module's members with these names, and those of the modules among them."""
    if module.__name__ in seen or not is_users(module):
        return
    seen.add(module.__name__)
    for name in (name for name in names if name in vars(module)):
        if isinstance(member := vars(module)[name], ModuleType):
            yield from members_of(member, names, seen)
        else:
            yield f"{module.__name__}.{name}", member


def codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def source_of(function: object) -> str:
    """The compiled code stands in for a source that is gone, has been edited since, or shares its line."""
    defined: Any = function if inspect.isroutine(function) else type(function)
    code = getattr(defined, "__code__", None)
    with contextlib.suppress(OSError, TypeError, SyntaxError):
        is_current = code is None or compiled(code) in compiled_in(
            "".join(inspect.findsource(code)[0])
        )
        if is_current and defined.__name__ != "<lambda>":
            return inspect.getsource(defined)
    return compiled(code)


@functools.lru_cache(maxsize=64)
def compiled_in(source: str) -> set[str]:
    return set(map(compiled, codes_in(compile(source, "", "exec", dont_inherit=True))))


def compiled(code: object) -> str:
    if isinstance(code, CodeType):
        return f"{code.co_code!r}{code.co_names}{[compiled(it) for it in code.co_consts]}"
    return repr(sorted(map(repr, code)) if isinstance(code, frozenset) else code)
