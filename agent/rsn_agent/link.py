"""The HTTP calls that the agent makes, and what their failures mean."""

import io
import json
import random
import ssl
from collections.abc import Callable
from contextlib import suppress
from email.utils import parsedate_to_datetime

import requests

from rsn_agent.errors import AgentError
from rsn_agent.protocol import (
    CONTENT_TYPE,
    ENROL_PATH,
    UPLOAD_PATH,
    Reply,
    Upload,
    pack_upload,
    unpack_reply,
)
from rsn_agent.route import open_session, proxy_name, without_passwords
from rsn_agent.settings import AgentSettings

# What a call's headers and the packets around them are taken to cost, both ways.
HEADER_BYTES = 1000
# Of silence, not of the whole upload, which may take minutes on a mobile modem.
_TIMEOUT_S = 60
_REPLY_LIMIT_BYTES = 1024 * 1024
_LONGEST_PAUSE_S = 300
_LONGEST_RETRY_AFTER_S = 3600


class LinkError(AgentError):
    """The upload was not acknowledged. Unless it is of a subclass, waiting may cure it."""

    def __init__(self, message: str, retry_after_s: float = 0) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class TokenError(LinkError):
    """The server does not accept the token."""


class ProxyError(LinkError):
    """The proxy cannot be reached, or does not let the agent through."""


class CertificateError(LinkError):
    """The server's certificate, or that of a proxy which inspects traffic, is not trusted."""


class AddressError(LinkError):
    """Something answered, but not as an RSN server does."""


class RefusedError(LinkError):
    """Sending the same upload again would get the same refusal."""


class TooLargeError(RefusedError):
    """The server, or a proxy before it, wants smaller uploads."""


class Link:
    def __init__(self, settings: AgentSettings, meter: Callable[[int], None] | None = None) -> None:
        """The meter is told the bytes of each call, whether or not it succeeds."""
        self.server = settings.server.rstrip("/")
        self.server_time_s: float | None = None  # By the last answer, to the second
        self._token = settings.token
        self._meter = meter or (lambda size_bytes: None)
        self._session = open_session(settings)
        # As a plain header, the token would give way to a password in the user's .netrc.
        self._session.auth = self._authorize
        self._session.headers["Content-Type"] = CONTENT_TYPE

    @property
    def proxy(self) -> str | None:
        return proxy_name(self._session)

    def close(self) -> None:
        self._session.close()

    def send(self, upload: Upload) -> Reply:
        """Returns only when the server has committed the upload."""
        body = pack_upload(upload)
        try:
            reply = self._call(UPLOAD_PATH, body)
        except _DroppedError:
            # A kept connection may have been closed by the other end just as it is used again.
            reply = self._call(UPLOAD_PATH, body)
        try:
            return unpack_reply(json.loads(reply))
        except (ValueError, RecursionError) as error:
            raise self._stranger() from error

    def enrol(self) -> tuple[str, str]:
        """Spend the code that this link has for a token. Returns the site and its token."""
        reply = self._call(ENROL_PATH, b"")
        with suppress(ValueError, RecursionError):
            match json.loads(reply):
                case {"site": str(site), "token": str(token)}:
                    return site, token
        raise self._stranger()

    def _call(self, path: str, body: bytes) -> bytes:
        # A file object is sent in blocks, each with a timeout of its own.
        source, reply = io.BytesIO(body), b""
        try:
            response, reply = self._post(path, source if body else None)
        except (OSError, ValueError) as error:
            raise self._unreachable(error) from error
        finally:
            if source.tell():
                self._meter(source.tell() + len(reply) + HEADER_BYTES)
        with suppress(ValueError):
            self.server_time_s = parsedate_to_datetime(response.headers.get("Date", "")).timestamp()
        if response.status_code != 200:
            raise self._failure(response, reply, path)
        return reply

    def _post(self, path: str, body: io.BytesIO | None) -> tuple[requests.Response, bytes]:
        response = self._session.post(
            self.server + path, data=body, timeout=_TIMEOUT_S, allow_redirects=False, stream=True
        )
        with response:
            reply = b""
            for chunk in response.iter_content(64 * 1024):
                reply += chunk
                if len(reply) > _REPLY_LIMIT_BYTES:
                    break
        return response, reply

    def _authorize(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._token}"
        return request

    def _stranger(self, said: str = "") -> AddressError:
        return AddressError(f"{self.server} does not answer as an RSN server does{said}.")

    def _wrong_password(self) -> ProxyError:
        return ProxyError(
            f"The proxy {self.proxy or 'on the way'} wants a user name and password, or other ones."
            " Give it as --proxy http://USER:PASSWORD@HOST:PORT."
        )

    def _unreachable(self, error: Exception) -> LinkError:
        cause = _root_cause(error)
        said = without_passwords(str(cause)).rstrip(".")
        if isinstance(cause, ssl.SSLCertVerificationError):
            return CertificateError(
                f"The certificate of {self.server} is not trusted ({cause.verify_message})."
                " Check the computer's date, or give your company's authority as --ca-file."
            )
        if "Tunnel connection failed: 407" in said:
            return self._wrong_password()
        if isinstance(cause, ConnectionResetError | ConnectionAbortedError):
            return _DroppedError(f"Cannot reach {self.server}: {said}.")
        if isinstance(error, requests.exceptions.ProxyError):
            return ProxyError(f"Cannot reach {self.server} through the proxy {self.proxy}: {said}.")
        return LinkError(f"Cannot reach {self.server}: {said}.")

    def _failure(self, response: requests.Response, body: bytes, path: str) -> LinkError:
        status = response.status_code
        said = f"HTTP {status}: {_detail(body) or response.reason}"
        if status == 401:
            secret = "code" if path == ENROL_PATH else "token"
            return TokenError(f"{self.server} does not accept the {secret} ({said}).")
        if status == 407:
            return self._wrong_password()
        if status == 413:
            return TooLargeError(f"{self.server} refused an upload as too large ({said}).")
        if status in (400, 403, 411, 415):
            return RefusedError(f"{self.server} refused an upload ({said}).")
        if status in (408, 429) or status >= 500:
            after = response.headers.get("Retry-After", "")
            after_s = min(float(after), _LONGEST_RETRY_AFTER_S) if after.isdecimal() else 0
            return LinkError(f"{self.server} cannot take uploads now ({said}).", after_s)
        if response.is_redirect:
            target = response.headers["Location"].removesuffix(path)
            return AddressError(f"{self.server} redirects to {target}. Check the server's address.")
        return self._stranger(f" ({said})")


def pause_s(failures: int, interval_s: float) -> float:
    """Doubling, with jitter so that all the sites do not return at once after an outage."""
    longest_s = max(_LONGEST_PAUSE_S, interval_s)
    return min(interval_s * 2.0 ** min(failures, 30), longest_s) * random.uniform(0.5, 1)


class _DroppedError(LinkError):
    pass


def _detail(body: bytes) -> str:
    try:
        return str(json.loads(body)["detail"])[:500].rstrip(".")
    except (ValueError, TypeError, KeyError, RecursionError):
        return ""


def _root_cause(error: BaseException) -> BaseException:
    while cause := error.__cause__ or error.__context__:
        error = cause
    return error
