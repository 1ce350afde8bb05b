"""A network's audit log."""

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from frontend.gate import network_page, show
from rsn.api import RangeForm
from rsn.forms import MomentField
from stations.access import Right
from stations.models import Network
from stations.people.audit import matching

PAGE_SIZE = 50


class AuditForm(RangeForm):
    search = forms.CharField(label="Person or words", max_length=200, required=False)
    start = MomentField(label="From")
    end = MomentField(label="Before")


@network_page(Right.MANAGE)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    form, entries = AuditForm(request.GET), network.audit.defer("text")
    if form.is_valid():
        chosen = form.cleaned_data
        bounds = {"time__gte": chosen["start"], "time__lt": chosen["end"]}
        found = matching(entries, chosen["search"]).filter(**{k: v for k, v in bounds.items() if v})
    else:
        found = entries.none()
    rows = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    return show(request, network, "people/audit", form=form, rows=rows)
