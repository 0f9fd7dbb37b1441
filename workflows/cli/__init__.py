"""The `boilerlab` command. Exit 2 is bad input; exit 1 is a failed run."""

from __future__ import annotations

import errno
import importlib
import io
import os
import pkgutil
import signal
import sys
from typing import Annotated

import typer

_FIRST = ("doctor", "parts", "cfd", "grids", "studies", "models", "validation", "charts")
"""The help lists the commands of these modules first. Those of every private module with an `app` follow."""
_OTHERS = [each.name for each in pkgutil.iter_modules(__path__) if each.name[0] == "_"]

app = typer.Typer(
    help="Mesh, solve, sweep and check boiler parts with gmsh, OpenFOAM and surrogates.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
for _module in (importlib.import_module(f".{name}", __name__) for name in (*_FIRST, *_OTHERS)):
    if not hasattr(_module, "app"):
        continue
    app.add_typer(_module.app)
    for _command in _module.app.registered_commands:  # the list of commands would cut a long summary short
        _command.short_help = (_command.callback.__doc__ or "").partition("\n")[0]

_BAD_PATH = (errno.ENAMETOOLONG, errno.ELOOP, errno.EROFS)
_BAD_INPUT = (ValueError, FileNotFoundError, FileExistsError, IsADirectoryError, NotADirectoryError, PermissionError)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"boilerlab {version('boilerlab')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    pass


def main() -> None:
    """Run a command. Set ``BOILERLAB_DEBUG=1`` to see the traceback behind an error."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a polite kill cleans up as Ctrl-C does
    if isinstance(sys.stdout, io.TextIOWrapper):  # units and names need more than ASCII
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    try:
        app(prog_name="boilerlab")
    except (ValueError, OSError, RuntimeError) as error:
        if os.environ.get("BOILERLAB_DEBUG"):
            raise
        about_file = isinstance(error, OSError) and error.filename and f"{error.filename}: {error.strerror}"
        typer.echo(f"error: {about_file or error}", err=True)
        sys.exit(2 if isinstance(error, _BAD_INPUT) or getattr(error, "errno", None) in _BAD_PATH else 1)
