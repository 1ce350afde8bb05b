"""Accepting an invitation. The page looks the same whether or not the address has an account."""

from django.contrib import messages
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from frontend.gate import person
from frontend.views.people.new_password import NewPasswordForm, dead_link
from rsn.errors import InputError
from stations.models import Invitation
from stations.people.invitations import accept, accept_as_new, invitation_named


@never_cache
def page(request: HttpRequest, secret: str) -> HttpResponse:
    try:
        invitation = invitation_named(secret)
    except InputError as error:
        return dead_link(request, error)
    form, fault = NewPasswordForm(request.POST if request.method == "POST" else None), ""
    try:
        if form.is_bound and request.user.is_authenticated:
            accept(invitation, person(request))
            return _welcome(request, invitation)
        if form.is_valid():
            login(request, accept_as_new(invitation, form.cleaned_data["password"]))
            return _welcome(request, invitation)
    except InputError as error:
        fault = str(error)
    context = {"invitation": invitation, "form": form, "fault": fault}
    return render(request, "rsn/people/invitation.html", context)


def _welcome(request: HttpRequest, invitation: Invitation) -> HttpResponse:
    messages.success(request, f"You have joined {invitation.network.name}.")
    return redirect("account")
