"""The command's entry point: every failure becomes one line and a non-zero exit.

This module imports nothing slow, so that Ctrl-C is handled from the start.
"""

import sys
import warnings

from igsopt.cli.ctrl_c import INTERRUPTED, leave_at_once, noting_ctrl_c

_SECONDS_TO_TIDY_UP = 0.5


def main() -> None:
    """Run the command line."""
    with noting_ctrl_c(_SECONDS_TO_TIDY_UP) as presses:
        try:
            status = _run(presses)
        except KeyboardInterrupt:
            status = INTERRUPTED
        if presses or status == INTERRUPTED:  # Typer turns Ctrl-C into this status, without a word.
            leave_at_once()
    sys.exit(status)


def _run(presses: list[int]) -> int:
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        from igsopt.cli.commands import app

        return app(sys.argv[1:] or ["--help"], "igsopt", standalone_mode=False)
    except Exception as error:
        if presses:  # An interrupted import fails in many ways.
            return INTERRUPTED
        if isinstance(error, ValueError | OSError | MemoryError):
            return _fail(str(error) or "out of memory", 1)
        # Typer's usage errors have this method, and no public base class.
        if hasattr(error, "format_message"):
            return _fail(error.format_message(), 2)
        raise


def _fail(message: str, status: int) -> int:
    print("error:", " ".join(message.splitlines()), file=sys.stderr)
    return status
