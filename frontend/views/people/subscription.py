"""What a member is told of by e-mail, and stopping a digest from its own link."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from frontend.gate import network_page, show
from frontend.views.people.new_password import dead_link
from rsn.accounts.mail import can_mail
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network
from stations.people import subscriptions


@network_page(Right.WATCH)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    if (member := subscriptions.subscriber(request.user, network.slug)) is None:
        return show(request, network, "people/my_alerts")
    given = request.POST if request.method == "POST" else None
    form = subscriptions.SubscriptionForm(given, member=member)
    try:
        if form.is_valid():
            form.save()
            messages.success(request, "Saved.")
            return redirect("my-alerts", network.slug)
    except InputError as error:
        form.add_error(None, str(error))
    return show(
        request,
        network,
        "people/my_alerts",
        form=form,
        member=member,
        rules=subscriptions.managers_rules(member),
        can_mail=can_mail(),
    )


@csrf_exempt  # Mail programs post here, with no cookie.
@never_cache
def stop(request: HttpRequest, secret: str) -> HttpResponse:
    """Only a POST stops it, since mail filters open every link that they see."""
    try:
        if request.method == "POST":
            subscriptions.stop_digest(secret)
        member = subscriptions.digest_named(secret).first()
    except InputError as error:
        return dead_link(request, error)
    return render(request, "rsn/people/stop_digest.html", {"member": member})
