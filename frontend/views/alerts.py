"""A network's alerts, and who is told of them."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, require, show
from processing.events.models import AlertRule
from rsn.errors import InputError
from stations.access import Right
from stations.alerts.raising import acknowledge
from stations.alerts.recipients import add_recipient, send_test
from stations.models import Delivery, Network, Topic

PAGE_SIZE = 50


class RecipientForm(forms.Form):
    address = forms.CharField(label="E-mail or webhook address", max_length=500)
    topics = forms.MultipleChoiceField(
        choices=Topic.choices,
        initial=Topic.values,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )


class RuleForm(forms.ModelForm):
    min_magnitude = forms.FloatField(
        label="From magnitude", min_value=-5, max_value=9, step_size=0.1
    )
    skips_blasts = forms.BooleanField(label="Skip known blasts", required=False)

    class Meta:
        model = AlertRule
        fields = ["min_magnitude", "zone", "skips_blasts", "recipients"]

    def __init__(self, network: Network, given: QueryDict | None = None) -> None:
        super().__init__(given, instance=AlertRule(network=network))
        self.fields["zone"] = forms.ModelChoiceField(
            network.zones.all(), label="In", empty_label="Anywhere", required=False
        )
        self.fields["recipients"] = forms.ModelMultipleChoiceField(
            network.recipients.all(), required=False, widget=forms.CheckboxSelectMultiple
        )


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
        rule=RuleForm(network),
    )


@network_page(Right.MANAGE)
@require_POST
def rules(request: HttpRequest, network: Network) -> HttpResponse:
    form = RuleForm(network, request.POST)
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
