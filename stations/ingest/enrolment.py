"""The code that lets an agent join once, and the command that carries it."""

import re
import shlex
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import ProtectedError
from django.utils import timezone

from rsn.errors import InputError
from stations.models import EnrolmentCode, Site, SiteToken

CODE_LIFE = timedelta(days=7)
_SEEDLINK = re.compile(r"([A-Za-z0-9][A-Za-z0-9.-]*|\[[0-9a-fA-F:]+\]):\d{1,5}")


@dataclass(frozen=True)
class AgentChoices:
    """How the agent is to run. The source is a folder, or SeedLink's HOST:PORT."""

    source: str
    is_thrifty: bool = False
    budget_mb: int | None = None

    def __post_init__(self) -> None:
        if not self.source.isprintable() or self.source.startswith("-"):
            raise InputError("That is not a folder, or a SeedLink server's HOST:PORT.")
        if not (self.is_seedlink or self.is_windows or self.source.startswith("/")):
            raise InputError(
                "Give a folder's whole path, such as /data/mseed or D:\\recordings, or a SeedLink "
                "server with its port, such as localhost:18000."
            )
        # Between double quotes, one or other of Windows' two shells would act on these.
        if self.is_windows and re.search('["%$`!“”„]', self.source):
            raise InputError("A Windows folder's name cannot hold quotes, %, $, ` or ! here.")

    @property
    def is_seedlink(self) -> bool:
        return bool(_SEEDLINK.fullmatch(self.source))

    @property
    def is_windows(self) -> bool:
        return bool(re.match(r"[A-Za-z]:[\\/]|\\\\", self.source))


@transaction.atomic
def new_code(site: Site) -> str:
    """It takes the place of any that has not been used."""
    site.enrolment_codes.filter(revoked_at=None).update(revoked_at=timezone.now())
    return EnrolmentCode.issue(site=site)


def is_unused(code: str) -> bool:
    return EnrolmentCode.named(code).filter(created_at__gt=timezone.now() - CODE_LIFE).exists()


@transaction.atomic
def redeem(code: str) -> tuple[Site, str] | None:
    """The site and its new token. Its earlier ones end, since a site has one agent."""
    now = timezone.now()
    rows = EnrolmentCode.named(code).filter(created_at__gt=now - CODE_LIFE)
    found = rows.first()
    if found is None or not rows.update(revoked_at=now, used_at=now):
        return None
    Site.objects.filter(pk=found.site_id).update(is_retired=False)
    found.site.tokens.filter(revoked_at=None).update(revoked_at=now)
    return found.site, SiteToken.issue(site=found.site)


@transaction.atomic
def retire(site: Site) -> bool:
    """Stop taking and expecting its data. One that never had any is deleted: then True."""
    site.shares.filter(ended_at=None).update(ended_at=timezone.now())
    for rows in (site.tokens, site.enrolment_codes):
        rows.filter(revoked_at=None).update(revoked_at=timezone.now())
    Site.objects.filter(pk=site.pk).update(is_retired=True)
    with suppress(ProtectedError):
        if not site.streams.exists():
            return bool(site.delete())
    return False


def commands(server: str, site: str, code: str, choices: AgentChoices) -> dict[str, str]:
    """The line to paste, for each kind of computer that the source could be on."""
    fetch = f"import urllib.request as u; exec(u.urlopen('{server}/agent/install.py').read())"
    start = f'-c "{fetch}" --server {server} --site {site} --code {code}'
    end = " --thrifty" * choices.is_thrifty
    end += f" --budget-mb {choices.budget_mb}" if choices.budget_mb else ""
    if choices.is_seedlink:
        line = f'{start} --seedlink "{choices.source}"{end}'
        return {"Linux or macOS": f"python3 {line}", "Windows": f"py {line}"}
    if choices.is_windows:
        # A backslash before the closing quote would escape it.
        folder = choices.source + "." * choices.source.endswith("\\")
        return {"Windows": f'py {start} --folder "{folder}"{end}'}
    return {"Linux or macOS": f"python3 {start} --folder {shlex.quote(choices.source)}{end}"}
