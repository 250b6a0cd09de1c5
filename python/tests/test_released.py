"""released.json is what netrel offered up to 0.1.2. Later releases add to it, and never change it."""

import inspect
import json
from pathlib import Path

import netrel
import pytest
from netrel._keywords import Reading

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))


def offered(name):
    """What may be given by place, in order, and all keywords or attributes."""
    item = Reading if name == "Reading" else getattr(netrel, name)
    if inspect.isclass(item):
        fields = [it for base in item.__mro__ for it in getattr(base, "__annotations__", {})]
        return [], [*dir(item), *fields]
    parameters = inspect.signature(item).parameters.values()
    by_place = [it.name for it in parameters if it.kind == it.POSITIONAL_OR_KEYWORD]
    return by_place, [it.name for it in parameters]


@pytest.mark.parametrize("name", RELEASED)
def test_released_names_keywords_and_attributes_stay(name):
    by_place, by_name = offered(name)
    released_by_place, released_by_name = (it.split() for it in RELEASED[name])
    assert by_place[: len(released_by_place)] == released_by_place
    assert set(released_by_name) <= set(by_name)
