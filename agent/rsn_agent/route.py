"""The way out of a site: through which proxy, and trusting which certificate authorities."""

import ipaddress
import os
import re
import ssl
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from requests.utils import get_environ_proxies, select_proxy

from rsn_agent import __version__
from rsn_agent.errors import AgentError
from rsn_agent.settings import AgentSettings, proxy_url


def open_session(settings: AgentSettings) -> requests.Session:
    session = requests.Session()
    # The environment would win over the session's own proxy.
    session.trust_env = False
    session.headers["User-Agent"] = f"rsn-agent/{__version__}"
    if proxy := settings.proxy or environment_proxy(settings.server):
        session.proxies = {"all": proxy_url(proxy)}
    if settings.server.lower().startswith("https:") or settings.ca_file:
        session.mount("https://", _Trusting(settings.ca_file or environment_ca_file()))
    return session


def environment_proxy(server: str) -> str | None:
    if _is_loopback(urlsplit(server).hostname or ""):
        return None
    return select_proxy(server, get_environ_proxies(server))


def environment_ca_file() -> Path | None:
    names = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE")
    return next((Path(os.environ[name]) for name in names if os.environ.get(name)), None)


def proxy_name(session: requests.Session) -> str | None:
    proxy = session.proxies.get("all")
    return urlsplit(proxy).netloc.rpartition("@")[2] if proxy else None


def without_passwords(text: str) -> str:
    return re.sub(r"://\S*@", "://", text)


class _Trusting(HTTPAdapter):
    """Trusts the system's authorities and the company's, beside those that requests brings."""

    def __init__(self, ca_file: Path | None) -> None:
        self._context = ssl.create_default_context()
        # Python 3.13 would refuse the loosely made authorities that many companies have.
        self._context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        if ca_file:
            _load(self._context, ca_file)
        super().__init__()

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        return super().proxy_manager_for(proxy, proxy_ssl_context=self._context, **options)

    def build_connection_pool_key_attributes(self, *arguments: Any, **options: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **options)
        return host, {**pool, "ssl_context": self._context}


def _load(context: ssl.SSLContext, ca_file: Path) -> None:
    try:
        if ca_file.is_dir():
            context.load_verify_locations(capath=ca_file)
        # Windows exports a certificate in binary unless it is asked not to.
        elif b"-----BEGIN" in (data := ca_file.read_bytes()):
            context.load_verify_locations(ca_file)
        else:
            context.load_verify_locations(cadata=data)
    except (ssl.SSLError, ValueError) as error:
        raise AgentError(f"{ca_file} holds no certificate in PEM or DER form.") from error
    except OSError as error:
        raise AgentError(
            f"Cannot read the authority's file {ca_file}: {error.strerror}."
        ) from error


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
