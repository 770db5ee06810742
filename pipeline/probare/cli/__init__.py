"""The probare command. Each command imports what it needs when it runs, so --help is quick.

The commands parse their arguments, call the API and print. They are registered here, and written in
`building.py`, `describing.py`, `inspecting.py`, `previewing.py` and `reviewing.py`.
"""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from probare.cli import building, describing, inspecting, previewing, reviewing
from probare.cli.exits import reported
from probare.cli.quick_start import put_off_imports
from probare.version import VERSION

app = typer.Typer(
    add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
)
for command in (
    describing.init,
    inspecting.inspect,
    building.check,
    building.build,
    previewing.preview,
    reviewing.diff,
    reviewing.verify,
    reviewing.sign,
    reviewing.validate,
    describing.methods,
    describing.schema,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"probare {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Durability and reliability calculation reports from one YAML spec.

    Exit codes: 0 every check passes; 1 a check fails or is inconclusive; 2 bad input; 3 a calculation could not finish.
    """


def main() -> None:
    # Imports and page layout make millions of long-lived objects; rescanning them cost a fifth of a build.
    gc.set_threshold(200_000, 10, 10)
    atexit.register(gc.freeze)
    # Our matrices are small, and BLAS's idle threads spin on the cores that sampling and reading need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pydantic would read the metadata of every installed package in search of plug-ins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    put_off_imports()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="probare")
    except Exception as error:
        sys.exit(reported(error))
