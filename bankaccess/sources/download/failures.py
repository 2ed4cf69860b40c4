"""The ways in which a download fails, and how to tell them from a reply."""

import time
from email.utils import mktime_tz, parsedate_tz

import httpx

from bankaccess.base.errors import InputError


class DownloadError(InputError):
    """A source could not be had."""


class StoppedError(DownloadError):
    """The caller asked for the work to end. What had arrived is kept."""

    def __init__(self) -> None:
        super().__init__("the download was stopped")


class NotPublishedError(DownloadError):
    """The server says that there is no such file."""


class WithheldError(NotPublishedError):
    """The Census's 401 or 403: a file not yet published, unless every file is refused."""


class BlockedError(DownloadError):
    """The server, or its firewall, turns us away."""


class UnreachableError(DownloadError):
    """There is no connection to the server, or it never answers."""


class QueryError(DownloadError):
    """The server does not accept the request as we word it."""


class BadReplyError(DownloadError):
    """The server answered, but not with what was asked for. Worth another try."""

    def __init__(self, reason: str, wait: float = 0) -> None:
        super().__init__(reason)
        self.wait = wait


class ServerError(BadReplyError):
    """The server says that the trouble is its own."""


class RateLimitError(BadReplyError):
    """The server asks us to slow down."""


class WebPageError(BadReplyError):
    def __init__(self, reason: str = "the server sent a web page instead of data") -> None:
        super().__init__(reason)


class FirewallError(WebPageError, BlockedError):
    """Comes with status 200, and says nothing of whether the file exists."""

    def __init__(self) -> None:
        super().__init__('the firewall sent its "Request Rejected" web page instead of data')


def _retry_after(response: httpx.Response) -> float:
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    if until := parsedate_tz(asked):
        sent = parsedate_tz(response.headers.get("Date", ""))  # our clock may be wrong
        return max(mktime_tz(until) - (mktime_tz(sent) if sent else time.time()), 0)
    return 0


def check_status(response: httpx.Response) -> None:
    code = response.status_code
    status = f"the server answered {code} {response.reason_phrase}"
    if code in (404, 410):
        raise NotPublishedError(status)
    if code in (401, 403, 407, 451):
        raise BlockedError(status)
    if code in (400, 422):
        raise QueryError(status)
    if code == 429:
        raise RateLimitError(status, _retry_after(response))
    if code == 408 or response.is_server_error:
        raise ServerError(status, _retry_after(response))
    if not response.is_success:
        raise DownloadError(status)


def check_is_data(start: bytes) -> None:
    """No publisher's data begins as markup does."""
    if start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise FirewallError if b"request rejected" in start[:2000].lower() else WebPageError
