"""The API page is generated, so each public name's docstring must be complete."""

import dataclasses
import inspect
import re
from functools import cached_property

import crp
import pytest


def public_members(cls):
    return {name: member for name, member in vars(cls).items() if not name.startswith("_")}


def functions():
    for name in crp.__all__:
        thing = getattr(crp, name)
        if inspect.isfunction(thing):
            yield pytest.param(thing, id=name)
            continue
        for member in public_members(thing):
            if inspect.isfunction(method := getattr(thing, member)):
                yield pytest.param(method, id=f"{name}.{member}")


def described(thing):
    return set(re.findall(r"^    \*{0,2}(\w+)(?: \(\w+\))?: ", inspect.getdoc(thing), re.M))


@pytest.mark.parametrize("function", list(functions()))
def test_a_function_gives_its_arguments_result_and_errors(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    arguments = set(signature.parameters) - {"self"}
    assert arguments <= described(function)
    assert "Returns:" in text or signature.return_annotation == "None"
    assert "Raises:" in text or not arguments


@pytest.mark.parametrize("name", [n for n in crp.__all__ if inspect.isclass(getattr(crp, n))])
def test_a_class_describes_its_fields_and_properties(name):
    cls = getattr(crp, name)
    assert cls.__doc__
    if dataclasses.is_dataclass(cls):
        fields = [field.name for field in dataclasses.fields(cls)]
    else:
        fields = getattr(cls, "_fields", [])
    documented = [base for base in cls.__mro__ if base.__module__ == "crp"]
    assert {f for f in fields if f[0] != "_"} <= set().union(*map(described, documented))
    for member in public_members(cls).values():
        if isinstance(member, property | cached_property):
            assert member.__doc__
