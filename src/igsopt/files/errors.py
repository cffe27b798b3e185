"""The form of every reader's error: one line that starts with the file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Check that `path` has content, and put it in front of any error raised inside."""
    try:
        if path.is_dir():
            raise ValueError("this is a folder, not a file")
        if path.stat().st_size == 0:
            raise ValueError("the file is empty")
        yield
    except FileNotFoundError:
        raise ValueError(_one_line(f"{path}: no such file")) from None
    except OSError as error:
        raise ValueError(_one_line(f"{path}: {error.strerror or error}")) from None
    except ValueError as error:
        raise ValueError(_one_line(f"{path}: {error}")) from None


@contextmanager
def decoding(format_name: str) -> Iterator[None]:
    """Report any failure of a binary decoder as a damaged file."""
    try:
        yield
    except Exception as error:  # the decoders raise a dozen unrelated types on broken input
        cause = str(error)[:120] or type(error).__name__
        raise ValueError(f"cut off, damaged or not a {format_name} file ({cause})") from None


@contextmanager
def prefixed(prefix: str) -> Iterator[None]:
    """Put `prefix`, such as the key of a config, in front of a ValueError raised inside."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{prefix}{error}") from None


def _one_line(message: str) -> str:
    return " ".join(message.splitlines())
