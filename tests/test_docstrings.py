"""Every public name is documented in the numpydoc form. The examples are run by pytest's --doctest-modules."""

import dataclasses
import enum
import inspect
import re
from pathlib import Path

import pydantic
import pytest
from numpydoc.docscrape import NumpyDocString

import fmi
from tests.released.interface import own_members, public_objects

PUBLIC = public_objects()
FUNCTIONS = [name for name, value in PUBLIC.items() if not inspect.isclass(value)]
CLASSES = [name for name, value in PUBLIC.items() if inspect.isclass(value) and not issubclass(value, Exception)]
SCIENCE = {"preprocessing", "planes", "pores", "models", "rockphysics", "core", "export", "toolkit"}
EQUATIONS = [name for name in FUNCTIONS if PUBLIC[name].__module__.split(".")[1] in SCIENCE]


def parsed(name):
    return NumpyDocString(inspect.getdoc(PUBLIC[name]))


def described(*entries):
    """The names that have both a type and a description."""
    return [name for entry in entries if entry.type and entry.desc for name in entry.name.split(", ")]


def fields(cls):
    if dataclasses.is_dataclass(cls):
        return {field.name for field in dataclasses.fields(cls)}
    if issubclass(cls, pydantic.BaseModel):
        return set(cls.model_fields) - set(cls.__base__.model_fields)
    return set(cls.__members__ if issubclass(cls, enum.Enum) else cls._fields)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_opens_with_one_line(name):
    (summary,) = parsed(name)["Summary"]
    assert summary.endswith(".")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_result(name):
    doc = parsed(name)
    assert described(*doc["Parameters"]) == list(inspect.signature(PUBLIC[name]).parameters)
    assert doc["Returns"]
    assert all(entry.type and entry.desc for entry in doc["Returns"])


@pytest.mark.parametrize("name", EQUATIONS)
def test_an_equation_says_where_it_holds_and_has_an_example(name):
    doc = parsed(name)
    assert doc["Notes"]
    assert any(line.startswith((">>>", "...")) and f"{PUBLIC[name].__name__}(" in line for line in doc["Examples"])


@pytest.mark.parametrize("name", [name for name in CLASSES if name != "fmi.Analysis"])
def test_a_class_describes_its_fields(name):
    cls, doc = PUBLIC[name], parsed(name)
    properties = {member for member in own_members(cls) if isinstance(getattr(cls, member, None), property)}
    assert (fields(cls) | properties) - set(described(*doc["Parameters"], *doc["Attributes"])) == set()


def test_every_public_method_has_a_docstring():
    members = {
        f"{name}.{member}": getattr(PUBLIC[name], member, None)
        for name in CLASSES
        for member in own_members(PUBLIC[name])
    }
    assert [name for name, value in members.items() if inspect.isroutine(value) and not value.__doc__] == []


def test_an_analysis_describes_just_what_the_manual_calls_public():
    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"`(\w+)", re.search(r"its public attributes are (.*)", manual)[1]))
    assert set(described(*parsed("fmi.Analysis")["Attributes"])) == listed
    assert listed <= fields(fmi.Analysis)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_shows_a_signature_that_can_be_read(name):
    assert "_SupportsArray" not in str(inspect.signature(PUBLIC[name]))
