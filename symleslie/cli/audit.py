"""``symleslie audit``: check the claims of the papers."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from symleslie.cli.report import _SUFFIXES, _check_output


def command(
    paper: Annotated[
        str | None,
        typer.Argument(
            metavar="[PAPER]", help="lewis, leslie, freese-johnson, brown or mahato-datta. Without it: all."
        ),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="NAME",
            help="text, markdown, latex or json. Without it: text, or by the suffix of --output.",
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
) -> None:
    """Check the claims of five papers on population matrices, and give the right values.

    The exit status is 0 whatever the verdicts.
    """
    from symleslie.claims.audit import audit
    from symleslie.files import write_atomically
    from symleslie.render.document import check_format

    format = check_format(_SUFFIXES.get(output.suffix.lower() if output else "", "text") if format is None else format)
    if output is None:
        sys.stdout.write(audit(paper).write(format))
        sys.stdout.flush()
    else:
        _check_output(output)
        write_atomically(output, audit(paper).write(format))
