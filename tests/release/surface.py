"""Describes what the importable code offers. The recorder and the tests both use it, so they describe alike."""

import dataclasses
import enum
import hashlib
import inspect
import pkgutil
import typing

import typer


def commands():
    """Each command's arguments in order, and its options by flag."""

    def parameter(command, p):
        kind = typing.get_type_hints(inspect.unwrap(command.callback))[p.name]
        return {
            "required": p.required,
            "default": None if p.default is None else str(p.default),
            "values": p.nargs,
            "repeats": p.multiple,
            "is_switch": getattr(p, "is_flag", False),
            "environment": p.envvar,
            "choices": [choice.value for choice in kind] if isinstance(kind, enum.EnumType) else [],
        }

    app = typer.main.get_command(pkgutil.resolve_name("daytimer.cli.app:app"))
    return {
        name: {
            "arguments": [parameter(command, p) for p in command.params if p.param_type_name == "argument"],
            "options": {
                flag: parameter(command, p)
                for p in command.params
                if p.param_type_name == "option"
                for flag in p.opts
            },
        }
        for name, command in app.commands.items()
    }


def _default(value):
    if value is inspect.Parameter.empty:
        return None
    # A file that ships with the code is known by its name, wherever the code is installed.
    return repr([getattr(each, "name", each) for each in value] if isinstance(value, tuple) else value)


def parameters(function):
    """Name, kind and default of each parameter. A required one has the default None."""
    return [
        [p.name, p.kind.name, _default(p.default)]
        for p in inspect.signature(getattr(function, "fn", function)).parameters.values()
    ]


def python_name(name):
    """A function's parameters; a class's too, with its fields, methods and properties; an error's bases."""
    thing = pkgutil.resolve_name(name)
    if not callable(thing):
        return {"value": list(thing)}
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing), "flow": getattr(thing, "name", None)}
    if issubclass(thing, Exception):
        return {"bases": [base.__name__ for base in thing.__mro__[1:]]}
    members = {
        member: parameters(getattr(thing, member))
        if inspect.isroutine(value) and callable(getattr(thing, member))
        else None
        for member, value in vars(thing).items()
        if not member.startswith(("_", "model_"))
    }
    if dataclasses.is_dataclass(thing):
        fields = [field.name for field in dataclasses.fields(thing)]
    else:
        fields = list(getattr(thing, "model_fields", None) or getattr(thing, "_fields", ()))
    members = {member: taken for member, taken in members.items() if member not in fields}
    return {"parameters": parameters(thing), "fields": fields, "members": members}


def settings(model):
    """Each `section.setting` of a pydantic model, with the words that it accepts if it is a choice."""
    schema = model.model_json_schema()

    def choices(node):
        options = [node, *node.get("anyOf", ())]
        return [word for o in options for word in o.get("enum", [o["const"]] if "const" in o else [])]

    found = {}
    for section, node in schema["properties"].items():
        if "$ref" not in node:
            found[section] = choices(node)
            continue
        inner = schema["$defs"][node["$ref"].rsplit("/", 1)[1]]["properties"]
        found |= {f"{section}.{name}": choices(setting) for name, setting in inner.items()}
    return found


def columns(connection):
    """Each table's and view's columns, with their types."""
    found = {}
    for table, column, sql_type in connection.sql(
        """SELECT table_name, column_name, data_type FROM duckdb_columns()
        WHERE database_name = current_database() AND schema_name = 'main' AND NOT internal
        ORDER BY table_name, column_index"""
    ).fetchall():
        found.setdefault(table, {})[column] = sql_type
    return found


def contents(connection, table, names):
    """The number of rows, and a hash of these columns' values in any row order."""
    quoted = ", ".join(f'"{name}"' for name in names)
    # A view's sums depend, in their last digits, on the order of adding.
    lines = sorted(
        repr([f"{value:.9g}" if isinstance(value, float) else value for value in row])
        for row in connection.sql(f"SELECT {quoted} FROM {table}").fetchall()
    )
    return {"rows": len(lines), "sha256": hashlib.sha256("\n".join(lines).encode()).hexdigest()}
