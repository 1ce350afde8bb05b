"""Reading settings from the environment, and refusing those that make no sense."""

import os
import re
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured
from environ import Env


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def choice(name: str, choices: tuple[str, ...]) -> str:
    """One of the choices, of which the first is the default."""
    value = text(name, choices[0]).lower()
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def flag(name: str) -> bool:
    return choice(name, ("false", "true", "0", "1", "no", "yes")) in ("true", "1", "yes")


def url(name: str, schemes: tuple[str, ...], default: str = "") -> str:
    # An address may hold a password, so no message repeats it.
    value = text(name, default)
    try:
        parts = urlsplit(value)
        _ = parts.port
    except ValueError as error:
        raise ImproperlyConfigured(f"{name} is not an address: check its host and port.") from error
    if value and parts.scheme not in schemes:
        starts = " or ".join(f"{scheme}://" for scheme in schemes)
        raise ImproperlyConfigured(f"{name} must start with {starts}.")
    return value


def host_names(name: str) -> list[str]:
    hosts = text(name).replace(",", " ").split()
    for host in hosts:
        if not re.fullmatch(r"\*|[\w.-]+|\[[0-9a-fA-F:]+\]", host):
            raise ImproperlyConfigured(f"{name} takes names such as rsn.example.org, not {host!r}.")
    return hosts


def secret(name: str) -> str:
    if 0 < len(text(name)) < 32:
        raise ImproperlyConfigured(f"{name} must be at least 32 characters long.")
    return text(name)


def database(home: Path) -> dict[str, Any]:
    reuse = {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
    if address := url("DATABASE_URL", ("postgres", "postgresql")):
        config = Env.db_url_config(address)
        if not config["NAME"]:
            raise ImproperlyConfigured("DATABASE_URL must end with the name of a database.")
        return config | reuse | {"OPTIONS": {"connect_timeout": 10} | config.get("OPTIONS", {})}
    return reuse | {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": home / "rsn.sqlite3",
        "OPTIONS": {
            # A deferred transaction that meets another writer fails at once instead of waiting.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            # Mapping the file takes a third off the time to read a large catalogue.
            "init_command": (
                "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA mmap_size=1000000000"
            ),
        },
    }


def archive(home: Path) -> dict[str, Any]:
    """Django's storage for the archive. boto3 reads the other AWS variables by itself."""
    bucket = urlsplit(url("RSN_ARCHIVE_URL", ("s3",)))
    if not bucket.scheme:
        options: dict[str, Any] = {"location": home / "archive"}
        return {"BACKEND": "stations.archive.storage.WholeFileStorage", "OPTIONS": options}
    if not (bucket.netloc and text("AWS_ACCESS_KEY_ID") and text("AWS_SECRET_ACCESS_KEY")):
        raise ImproperlyConfigured(
            "RSN_ARCHIVE_URL is s3://BUCKET/FOLDER, with AWS_ACCESS_KEY_ID and "
            "AWS_SECRET_ACCESS_KEY."
        )
    options = {
        "bucket_name": bucket.netloc,
        "location": bucket.path.strip("/"),
        "endpoint_url": url("AWS_ENDPOINT_URL", ("https", "http")) or None,
        "region_name": text("AWS_REGION", "us-east-1"),
    }
    return {"BACKEND": "stations.archive.bucket.BucketStorage", "OPTIONS": options}


def count(name: str, default: int) -> int:
    value = text(name, str(default))
    if not (value.isdecimal() and len(value) < 9):
        raise ImproperlyConfigured(
            f"{name} must be a whole number of up to 8 digits, not {value!r}."
        )
    return int(value)


def networks(name: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(one, strict=False) for one in text(name).replace(",", " ").split()]
    except ValueError as error:
        raise ImproperlyConfigured(f"{name} takes ranges such as 10.2.0.0/16: {error}.") from error


def mail_server(name: str) -> dict[str, Any]:
    """Django's EMAIL settings. With no address, the host is empty."""
    address = url(name, ("smtp", "smtp+tls", "smtp+ssl"))
    parts = urlsplit(address)
    if address and not parts.hostname:
        raise ImproperlyConfigured(f"{name} must name a host.")
    return {
        "EMAIL_HOST": parts.hostname or "",
        "EMAIL_PORT": parts.port or {"smtp+tls": 587, "smtp+ssl": 465}.get(parts.scheme, 25),
        "EMAIL_HOST_USER": unquote(parts.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(parts.password or ""),
        "EMAIL_USE_TLS": parts.scheme == "smtp+tls",
        "EMAIL_USE_SSL": parts.scheme == "smtp+ssl",
        "EMAIL_TIMEOUT": 10,
    }
