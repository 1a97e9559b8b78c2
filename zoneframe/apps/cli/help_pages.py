"""`--help` in the user's terms: commands by task, with examples, and no Python types.

Typer's contexts and formatters go untyped, since its versions keep them in different packages.
"""

from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from zoneframe.apps.cli.catalogue import COMMANDS, GROUPS

_NAME_WIDTH = max(map(len, COMMANDS)) + 2


class Overview(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write_usage(ctx.command_path, "COMMAND [OPTIONS]")
        self.format_help_text(ctx, formatter)
        for title, commands in GROUPS.items():
            with formatter.section(title):
                for name, blurb in commands.items():
                    formatter.write(f"  {name:<{_NAME_WIDTH}}{blurb.summary}\n")
                    formatter.write(f"  {'':<{_NAME_WIDTH}}  {_example(name)}\n")
        _write_parameters(self.get_params(ctx), formatter)
        formatter.write_paragraph()
        formatter.write_text("For a command's options, type: zoneframe COMMAND --help")
        formatter.write_text("Exit codes: 0 when done, 2 for bad input, 3 where there is no plan.")


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        self.format_usage(ctx, formatter)
        self.format_help_text(ctx, formatter)
        _write_parameters(self.get_params(ctx), formatter)
        with formatter.section("Example"):
            formatter.write(f"  {_example(str(self.name))}\n")

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        required = (_spelt(each) for each in self.get_params(ctx) if each.required)
        return [*required, "[OPTIONS]"]

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except typer.BadParameter as error:
            if error.message and (expected := _number_wanted(error.param)):
                error.message = f"expected {expected}."
            raise


def _example(name: str) -> str:
    return f"zoneframe {name} {COMMANDS[name].example}"


def _write_parameters(parameters: list[Any], formatter: Any) -> None:
    for title, kind in (("Arguments", "argument"), ("Options", "option")):
        shown = [p for p in parameters if p.param_type_name == kind and not p.hidden]
        if shown:
            with formatter.section(title):
                formatter.write_dl([(_spelt(each), _explained(each)) for each in shown])


def _spelt(parameter: Any) -> str:
    value = parameter.metavar or ("N" if _number_wanted(parameter) else parameter.name.upper())
    if parameter.param_type_name == "argument":
        return str(value)
    flags = ", ".join([*parameter.opts, *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {value}"


def _explained(parameter: Any) -> str:
    is_option = parameter.param_type_name == "option" and not parameter.is_flag
    if is_option and parameter.required:
        return f"{parameter.help or ''} Required."
    if is_option and parameter.default is not None:
        return f"{parameter.help or ''} Default: {parameter.default}."
    return str(parameter.help or "")


def _number_wanted(parameter: Any) -> str | None:
    if described := getattr(parameter, "type_descriptor", None):
        kind, name = parameter, getattr(described.validation_annotation, "__name__", "")
    else:  # Typer's older versions have Click's types
        kind = getattr(parameter, "type", None)
        name = getattr(kind, "name", "")
    if not name.startswith(("int", "float")):
        return None
    noun = "a whole number" if name.startswith("int") else "a number"
    low, high = getattr(kind, "min", None), getattr(kind, "max", None)
    if low is None:
        return noun if high is None else f"{noun} up to {high}"
    return f"{noun}, {low} or more" if high is None else f"{noun} from {low} to {high}"
