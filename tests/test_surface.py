"""The public names and flags. Each is a promise: add to surface.txt, and never take away."""

import inspect
from importlib import import_module
from pathlib import Path

from zetac.cli.main import COMMANDS


def signature(function):
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def python_surface():
    for module in map(import_module, ("zetac", "zetac.run", "zetac_passes")):
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{module.__name__}.{name}" + ("" if inspect.isclass(thing) else signature(thing))
            members = (
                {**vars(thing), **inspect.get_annotations(thing)} if inspect.isclass(thing) else {}
            )
            for member, value in sorted(members.items()):
                if not member.startswith("_"):
                    call = signature(value) if inspect.isfunction(value) else ""
                    yield f"{module.__name__}.{name}.{member}{call}"


def command_surface():
    for name in COMMANDS:
        for parameter in import_module(f"zetac.cli.{name}").command.params:
            choices = "|".join(getattr(parameter.type, "choices", ()))
            yield from (f"zetac {name} {flag} {choices}".strip() for flag in parameter.opts)


def test_the_public_surface_is_what_was_promised():
    promised = Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines()
    assert [*python_surface(), *command_surface()] == promised
