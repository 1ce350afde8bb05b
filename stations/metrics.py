"""/metrics, for Prometheus. All is read from the database, so any web process gives the same."""

from collections.abc import Iterator

from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from rsn.accounts.models import ApiToken
from rsn.accounts.tokens import presented_token
from rsn.operations.standing import standing
from stations.access import may_operate
from stations.models import ArchiveFile, Site


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    token = ApiToken.use(presented_token(request) or "")
    user = token.user if token else request.user
    if not (user.is_active and may_operate(user)):
        text = "Send an administrator's token as 'Authorization: Bearer TOKEN'.\n"
        status = 403 if user.is_authenticated else 401
        return HttpResponse(text, "text/plain", status, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(_Gauges()), "text/plain; version=0.0.4; charset=utf-8")


class _Gauges(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        now = standing()
        for name, field, text in (
            ("work_due", "due_count", "Work that is waiting for a worker"),
            ("work_running", "running_count", "Work that a worker has in hand"),
            ("work_stopped", "stopped_count", "Work that has stopped after failing"),
            ("work_wait_seconds", "wait_s", "The longest wait among work that is due"),
        ):
            yield _gauge(name, text, "queue", {q.name: getattr(q, field) for q in now.queues})
        yield _gauge("processes", "Those seen in the last 30 s", "role", now.counts_by_role)
        for field in ("free_bytes", "total_bytes"):
            sizes = {disk.path: getattr(disk, field) for disk in now.disks}
            yield _gauge(f"disk_{field}", "Of the disk that holds this folder", "path", sizes)
        is_live = [site.is_live for site in Site.objects.filter(is_retired=False)]
        sites = {"live": sum(is_live), "silent": is_live.count(False)}
        yield _gauge("sites", "Sites that are not retired", "state", sites)
        filed = ArchiveFile.objects.aggregate(size=Sum("size_bytes"))["size"] or 0
        yield GaugeMetricFamily("rsn_archive_bytes", "Waveforms in files", filed)
        yield GaugeMetricFamily("rsn_troubles", "As on the Operations page", len(now.troubles))


def _gauge(name: str, text: str, label: str, values: dict[str, int]) -> GaugeMetricFamily:
    gauge = GaugeMetricFamily(f"rsn_{name}", text, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge
