"""The environment's proxy settings. httpx's own reading fails on [::1] and ignores ranges."""

import os
import ssl
from ipaddress import ip_address, ip_network
from urllib.request import getproxies

import httpx

from bankaccess.base.cache import cached


def _covers(entry: str, url: httpx.URL) -> bool:
    scheme, _, name = entry.rpartition("://")
    port = ""
    if name.startswith("["):
        name, _, rest = name[1:].partition("]")
        name, port = (name + rest, "") if rest.startswith("/") else (name, rest.lstrip(":"))
    elif name.count(":") == 1:
        name, port = name.split(":")
    asked_port = url.port or (443 if url.scheme == "https" else 80)
    if scheme not in ("", "all", url.scheme) or port.rstrip("/") not in ("", str(asked_port)):
        return False
    try:
        return ip_address(url.host) in ip_network(name, strict=False)
    except ValueError:
        domain = name.strip("*./")
        return name == "*" or (bool(domain) and f".{url.host}".endswith(f".{domain}"))


def bypasses(no_proxy: str, url: httpx.URL) -> bool:
    """Entries are names, addresses or ranges. One that makes no sense matches nothing."""
    return any(_covers(entry, url) for entry in no_proxy.lower().replace(",", " ").split())


@cached
def _certificates(*settings: str | None) -> ssl.SSLContext:
    """Slow to load, so clients share them for as long as the `settings` stay the same."""
    return httpx.create_ssl_context()


class Router(httpx.BaseTransport):
    """Sends each request, and each redirect, directly or through its proxy."""

    def __init__(self) -> None:
        settings = getproxies()
        certificates = _certificates(os.getenv("SSL_CERT_FILE"), os.getenv("SSL_CERT_DIR"))
        self._no_proxy = settings.get("no", "")
        self._direct = httpx.HTTPTransport(verify=certificates)
        self._proxied = {
            scheme: httpx.HTTPTransport(
                verify=certificates, proxy=proxy if "://" in proxy else f"http://{proxy}"
            )
            for scheme in ("http", "https")
            if (proxy := settings.get(scheme) or settings.get("all")) and self._no_proxy != "*"
        }

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        if bypasses(self._no_proxy, request.url):
            return self._direct.handle_request(request)
        return self._proxied.get(request.url.scheme, self._direct).handle_request(request)

    def close(self) -> None:
        for transport in (self._direct, *self._proxied.values()):
            transport.close()
