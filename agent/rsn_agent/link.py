"""The one HTTP call that the agent makes, and what its failures mean."""

import io
import ipaddress
import json
import random
from contextlib import suppress
from urllib.parse import urlsplit

import requests

from rsn_agent import __version__
from rsn_agent.errors import AgentError
from rsn_agent.protocol import CONTENT_TYPE, UPLOAD_PATH, Reply, Upload, pack_upload, unpack_reply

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


class AddressError(LinkError):
    """Something answered, but not as an RSN server does."""


class RefusedError(LinkError):
    """Sending the same upload again would get the same refusal."""


class TooLargeError(RefusedError):
    """The server, or a proxy before it, wants smaller uploads."""


class Link:
    def __init__(self, server: str, token: str) -> None:
        self.server = server.rstrip("/")
        self._token = token
        self._session = requests.Session()
        self._session.trust_env = not _is_loopback(urlsplit(server).hostname or "")
        # As a plain header, the token would give way to a password in the user's .netrc.
        self._session.auth = self._authorize
        self._session.headers["Content-Type"] = CONTENT_TYPE
        self._session.headers["User-Agent"] = f"rsn-agent/{__version__}"

    def close(self) -> None:
        self._session.close()

    def send(self, upload: Upload) -> Reply:
        """Returns only when the server has committed the upload."""
        try:
            response, body = self._post(pack_upload(upload))
        except (OSError, ValueError) as error:
            raise LinkError(f"Cannot reach {self.server}: {_root_cause(error)}.") from error
        if response.status_code != 200:
            raise self._failure(response, body)
        try:
            return unpack_reply(json.loads(body))
        except (ValueError, RecursionError) as error:
            raise AddressError(f"{self.server} does not answer as an RSN server does.") from error

    def _post(self, body: bytes) -> tuple[requests.Response, bytes]:
        # A kept connection may have been closed by the other end just as it is used again.
        with suppress(_DroppedError):
            return self._post_once(body)
        return self._post_once(body)

    def _post_once(self, body: bytes) -> tuple[requests.Response, bytes]:
        try:
            # A file object is sent in blocks, each with a timeout of its own.
            response = self._session.post(
                self.server + UPLOAD_PATH,
                data=io.BytesIO(body),
                timeout=_TIMEOUT_S,
                allow_redirects=False,
                stream=True,
            )
        except requests.ConnectionError as error:
            if isinstance(_root_cause(error), ConnectionResetError | ConnectionAbortedError):
                raise _DroppedError from error
            raise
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

    def _failure(self, response: requests.Response, body: bytes) -> LinkError:
        status = response.status_code
        said = f"HTTP {status}: {_detail(body) or response.reason}"
        if status == 401:
            return TokenError(f"{self.server} does not accept the token ({said}).")
        if status == 413:
            return TooLargeError(f"{self.server} refused an upload as too large ({said}).")
        if status in (400, 403, 411, 415):
            return RefusedError(f"{self.server} refused an upload ({said}).")
        if status in (407, 408, 429) or status >= 500:
            after = response.headers.get("Retry-After", "")
            after_s = min(float(after), _LONGEST_RETRY_AFTER_S) if after.isdecimal() else 0
            return LinkError(f"{self.server} cannot take uploads now ({said}).", after_s)
        if response.is_redirect:
            target = response.headers["Location"].removesuffix(UPLOAD_PATH)
            return AddressError(f"{self.server} redirects to {target}. Check the server's address.")
        return AddressError(f"{self.server} does not answer as an RSN server does ({said}).")


def pause_s(failures: int, interval_s: float) -> float:
    """Doubling, with jitter so that all the sites do not return at once after an outage."""
    longest_s = max(_LONGEST_PAUSE_S, interval_s)
    return min(interval_s * 2.0 ** min(failures, 30), longest_s) * random.uniform(0.5, 1)


class _DroppedError(OSError):
    pass


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _detail(body: bytes) -> str:
    try:
        return str(json.loads(body)["detail"])[:500].rstrip(".")
    except (ValueError, TypeError, KeyError, RecursionError):
        return ""


def _root_cause(error: BaseException) -> BaseException:
    while cause := error.__cause__ or error.__context__:
        error = cause
    return error
