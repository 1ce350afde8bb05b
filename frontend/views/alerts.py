"""A network's alerts, and who is told of them."""

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, require, show
from processing.events.models import AlertRule
from processing.events.rule_form import AlertRuleForm
from rsn.errors import InputError
from stations.access import Right
from stations.alerts.raising import acknowledge
from stations.alerts.recipient_form import RecipientForm
from stations.alerts.recipients import add_recipient, send_test
from stations.models import Delivery, Network, Topic

PAGE_SIZE = 50


@network_page(Right.WATCH)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    if request.method == "POST":
        require(request, Right.ANALYSE, network)
        # By their ids, so that nobody acknowledges an alert that they have not seen.
        ids = [int(pk) for pk in request.POST.get("alerts", "").split() if _is_id(pk)]
        acknowledge(network.alerts.filter(pk__in=ids[:PAGE_SIZE]), person(request))
        return redirect(request.get_full_path())
    alerts = network.alerts.select_related("acknowledged_by").order_by("-is_lasting", "-pk")
    rows = Paginator(alerts, PAGE_SIZE).get_page(request.GET.get("page"))
    failing = Delivery.objects.filter(alert__in=list(rows), sent_at=None).exclude(error="")
    return show(
        request,
        network,
        "alerts",
        rows=rows,
        waiting=" ".join(str(alert.pk) for alert in rows if not alert.acknowledged_at),
        undelivered=set(failing.values_list("alert", flat=True)),
    )


def _is_id(text: str) -> bool:
    return text.isdecimal() and len(text) < 18


@network_page(Right.MANAGE)
def recipients(request: HttpRequest, network: Network) -> HttpResponse:
    form = RecipientForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            add_recipient(network, **form.cleaned_data)
            return redirect("recipients", network.slug)
        except InputError as error:
            form.add_error("address", str(error))
    rows = [
        (one, [label for name, label in Topic.choices if name in one.topics], one.deliveries.last())
        for one in network.recipients.all()
    ]
    return show(
        request,
        network,
        "recipients",
        form=form,
        rows=rows,
        has_mail=settings.EMAIL_HOST,
        rules=network.alert_rules.select_related("zone").prefetch_related("recipients"),
        rule=AlertRuleForm(instance=AlertRule(network=network)),
    )


@network_page(Right.MANAGE)
@require_POST
def rules(request: HttpRequest, network: Network) -> HttpResponse:
    form = AlertRuleForm(request.POST, instance=AlertRule(network=network))
    if _is_id(pk := request.POST.get("remove", "")):
        network.alert_rules.filter(pk=int(pk)).delete()
    elif form.is_valid():
        form.save()
    else:
        name, errors = next(iter(form.errors.items()))
        messages.error(request, f"{form[name].label}: {errors[0]}")
    return redirect("recipients", network.slug)


@network_page(Right.MANAGE)
@require_POST
def recipient(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    found = get_object_or_404(network.recipients, pk=pk)
    if "remove" in request.POST:
        found.delete()
    else:
        send_test(found, person(request))
        messages.success(request, "A test is on its way. Reload this page to see how it went.")
    return redirect("recipients", network.slug)
