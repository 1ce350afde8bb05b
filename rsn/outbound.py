"""Calling an address that a user gave, without letting it reach into the server's own network."""

import socket
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException, HTTPResponse
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from ssl import create_default_context
from urllib.parse import SplitResult, urlsplit

from django.conf import settings

from rsn.errors import InputError

# IPv6 ranges whose last 32 bits are an IPv4 address: mapped, compatible and NAT64
_WRAPPING = [ip_network(one) for one in ("::ffff:0:0/96", "::/96", "64:ff9b::/96")]


class CallError(InputError):
    """The address is refused, or could not be reached."""


def resolve(host: str, port: int) -> list[str]:
    return [str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]


def allowed_addresses(url: str) -> list[str]:
    """What the address's host resolves to now, if all of that may be called."""
    parts = _parts(url)
    try:
        addresses = resolve(parts.hostname or "", _port(parts))
    except (OSError, UnicodeError) as error:
        raise CallError(f"The name {parts.hostname} cannot be found.") from error
    if not all(_is_allowed(ip_address(one)) for one in addresses):
        raise CallError(
            f"{parts.hostname} is a private address. The server's operator can allow it, with "
            "the setting RSN_PRIVATE_ADDRESSES."
        )
    return addresses


@contextmanager
def call(
    url: str, headers: Mapping[str, str], body: bytes | None = None, within_s: float = 10
) -> Iterator[HTTPResponse]:
    """A POST if there is a body, or else a GET. It follows no redirect, and uses no proxy.

    It connects to the very address that was checked, since a name may resolve anew.
    """
    parts, addresses = _parts(url), allowed_addresses(url)
    host, port = parts.hostname or "", _port(parts)
    target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    try:
        with _connected(addresses, port, within_s) as link, closing(HTTPConnection(host)) as http:
            is_tls = parts.scheme == "https"
            http.sock = (
                create_default_context().wrap_socket(link, server_hostname=host) if is_tls else link
            )
            headers = {"Host": parts.netloc, "User-Agent": "RSN", **headers}
            http.request("GET" if body is None else "POST", target, body, headers)
            with http.getresponse() as response:
                yield response
    except (OSError, HTTPException) as error:
        cause = getattr(error, "strerror", None) or "it gave no proper answer in time"
        raise CallError(f"{host} could not be reached: {cause}.") from error


@contextmanager
def _connected(addresses: list[str], port: int, within_s: float) -> Iterator[socket.socket]:
    """A socket that is cut off when the time is up, however slowly the other end drips."""
    tried = addresses[:1] + addresses[1:][-1:]  # The last is often of the other IP version.
    for address in tried:
        try:
            link = socket.create_connection((address, port), within_s / 2)
            break
        except OSError:
            if address == tried[-1]:
                raise
    link.settimeout(within_s)
    with link, link.dup() as handle:
        timer = threading.Timer(within_s, _cut, [handle])
        timer.start()
        try:
            yield link
        finally:
            timer.cancel()


def _cut(link: socket.socket) -> None:
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)


def _parts(url: str) -> SplitResult:
    with suppress(ValueError):
        parts = urlsplit(url)
        is_plain = all("!" <= letter <= "~" for letter in url) and "@" not in parts.netloc
        if is_plain and parts.scheme in ("http", "https") and parts.hostname and _port(parts):
            return parts
    raise CallError("Give an address like https://example.org/path, with no space or password.")


def _port(parts: SplitResult) -> int:
    return parts.port or (443 if parts.scheme == "https" else 80)


def _is_allowed(address: IPv4Address | IPv6Address) -> bool:
    if any(address in allowed for allowed in settings.RSN_PRIVATE_ADDRESSES):
        return True
    if isinstance(address, IPv6Address):
        if any(address in wrapping for wrapping in _WRAPPING):
            return _is_allowed(IPv4Address(address.packed[-4:]))
        if address.sixtofour or address.is_site_local or address.is_reserved:
            return False
    return address.is_global and not address.is_multicast
