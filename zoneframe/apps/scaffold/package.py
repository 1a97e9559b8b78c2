"""Writes a new plugin package from the templates beside this module."""

import os
import re
from importlib import resources
from pathlib import Path
from string import Template

import attrs

from zoneframe.errors import InputError, suggest
from zoneframe.formats.atomic import write_files
from zoneframe.plugin.hooks import API_VERSION, KINDS
from zoneframe.plugin.registry import Registry

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")
_LONGEST_NAME = 40


@attrs.frozen
class Package:
    """The package of one plugin."""

    kind: str
    name: str

    def __attrs_post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(
                f'there is no kind of plugin "{self.kind}". {suggest(self.kind, KINDS)}'
            )
        if not _NAME.fullmatch(self.name) or len(self.name) > _LONGEST_NAME:
            raise InputError(
                f"{self.name!r} cannot name a plugin. Start with a letter, and use up to "
                f'{_LONGEST_NAME} letters (a to z), digits and hyphens, as in "busiest-zone".'
            )

    @property
    def distribution(self) -> str:
        return "-".join(["zoneframe", *self._words])

    @property
    def _words(self) -> list[str]:
        """They end in the kind, so no name can yield a keyword or the package of the built-ins."""
        words = re.split("[-_]", self.name.lower())
        return words if words[-1] == self.kind else [*words, self.kind]

    def files(self) -> dict[str, str]:
        """Each file's text, by its path in the package."""
        module = self.distribution.replace("-", "_")
        fields = {
            "kind": self.kind,
            "name": self.name,
            "distribution": self.distribution,
            "module": module,
            "Class": "".join(map(str.capitalize, self._words)),
            "Kind": self.kind.capitalize(),
            "hook": KINDS[self.kind].hook,
            "api": API_VERSION,
            "table": "[[constraint]]" if self.kind == "constraint" else f"[{self.kind}]",
        }
        sources = {
            "pyproject.toml": _template("pyproject.toml"),
            "README.md": _template("README.md"),
            f"src/{module}/__init__.py": _template(f"{self.kind}.py")
            + "\n\n"
            + _template("hook.py"),
            f"src/{module}/py.typed": "",
            f"tests/test_{module}.py": _template("conformance.py"),
        }
        return {path: Template(source).substitute(fields) for path, source in sources.items()}

    def write(self, folder: Path, registry: Registry) -> list[Path]:
        """Write all of the files, or none if one exists or the plugin's name is taken."""
        for entry in registry.entries(self.kind):
            if entry.name == self.name:
                raise InputError(
                    f'the {self.kind} "{self.name}" exists already, in {entry.origin}. '
                    "Choose another name."
                )
        files = self.files()
        for path in (folder / name for name in files):
            if os.path.lexists(path):
                raise InputError(f"{path}: it exists, and is left as it is. Choose another --out.")
        return write_files(folder, files)


def _template(name: str) -> str:
    return (resources.files("zoneframe.apps.scaffold") / "templates" / f"{name}.txt").read_text(
        encoding="utf-8"
    )
