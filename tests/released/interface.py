"""What programs and scripts may rely on, as plain data.

usage: python -m tests.released.interface > tests/released/interface_COMMIT.json      (once, at a release)
"""

import dataclasses
import enum
import inspect
import json

import pydantic
import typer.main

import fmi
import fmi.cli
import petro
import petro.cli


def public_objects():
    return {
        f"{package.__name__}.{name}": getattr(package, name) for package in (fmi, petro) for name in package.__all__
    }


def parameters(function):
    """As in a signature: `a`, `b=` with a default, and `*c` or `*d=` where only the keyword works."""
    return [
        "*" * (one.kind is one.KEYWORD_ONLY) + one.name + "=" * (one.default is not one.empty)
        for one in inspect.signature(function).parameters.values()
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    ]


def own_members(cls):
    """The attributes and methods that the project gave a class."""
    ours = (base for base in cls.__mro__ if base.__module__.startswith(("fmi", "petro")))
    names = {name for base in ours for name in vars(base) if not name.startswith(("_", "model_"))}
    return sorted(names | {field.name for field in (dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ())})


def signatures():
    found = {}
    for name, value in public_objects().items():
        is_class = inspect.isclass(value)
        if not (is_class and issubclass(value, Exception | enum.Enum | pydantic.BaseModel)):
            found[name] = parameters(value)
        for member in own_members(value) if is_class else ():
            if inspect.isroutine(method := getattr(value, member, None)):
                found[f"{name}.{member}"] = parameters(method)
    return found


def attributes():
    for name, value in public_objects().items():
        for member in own_members(value) if inspect.isclass(value) else ():
            constant = getattr(value, member, None)
            yield f"{name}.{member}" + (f" = {constant.value}" if isinstance(constant, enum.Enum) else "")


def flags():
    for program, app in (("fmi", fmi.cli.app), ("petro", petro.cli.app)):
        group = typer.main.get_command(app)
        for name, command in {"": group, **group.commands}.items():
            for one in command.params:
                takes = 0 if getattr(one, "is_flag", False) else one.nargs
                for spelling in one.opts if one.param_type_name == "option" else ["ARGUMENT"]:
                    yield " ".join(f"{program} {name} {spelling} takes {takes}".split())


def _words(schema):
    """The fixed words that a key accepts, however deep in its schema."""
    if isinstance(schema, dict):
        yield from schema.get("enum", ())
        schema = list(schema.values())
    for part in schema if isinstance(schema, list) else ():
        yield from _words(part)


def config_keys():
    for section, field in fmi.Settings.model_fields.items():
        if isinstance(field.default, pydantic.BaseModel):
            for key, schema in type(field.default).model_json_schema()["properties"].items():
                yield f"{section}.{key}"
                yield from (f"{section}.{key} = {word}" for word in _words(schema))
    yield from (f"zones.{section}" for section in fmi.Settings.ZONED)


def describe():
    return {
        "names": sorted(public_objects()),
        "signatures": {name: " ".join(listed) for name, listed in signatures().items()},
        "attributes": sorted(attributes()),
        "flags": sorted(flags()),
        "config keys": sorted(set(config_keys())),
    }


if __name__ == "__main__":
    print(json.dumps(describe(), indent=1))
