"""A network's members and invitations."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, show
from frontend.views.account import too_often
from rsn.accounts.limits import TooOftenError
from rsn.accounts.mail import can_mail
from rsn.errors import InputError
from stations.access import Right, may
from stations.members import change_role, members_of, remove_member
from stations.models import Network
from stations.people.forms import InvitationForm, RoleForm
from stations.people.invitations import invite, path_to_copy


@network_page(Right.MANAGE)
def table(request: HttpRequest, network: Network) -> HttpResponse:
    form = InvitationForm(request.POST if request.method == "POST" else None, network=network)
    invited = link = None
    try:
        if form.is_valid():
            invited = invite(network, person(request), **form.cleaned_data)
            if (path := path_to_copy(invited)) is None:
                messages.success(request, f"An invitation is on its way to {invited.email}.")
                return redirect("members", network.slug)
            form = InvitationForm(network=network)
            link = request.build_absolute_uri(settings.RSN_URL + path)
    except InputError as error:
        form.add_error("email", str(error))
    except TooOftenError as error:
        return too_often(request, error)
    return show(
        request,
        network,
        "people/members",
        form=form,
        invited=invited,
        link=link,
        can_mail=can_mail(),
        members=members_of(network),
        invitations=network.invitations.prefetch_related("sites"),
    )


@network_page(Right.MANAGE)
def page(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    member, fault = get_object_or_404(members_of(network), pk=pk), ""
    is_change = request.method == "POST" and "remove" not in request.POST
    form = RoleForm(request.POST if is_change else None, network=network, member=member)
    try:
        if "remove" in request.POST:
            remove_member(member)
            return _done(request, network, f"{member.user.email} is no longer a member.")
        if form.is_valid():
            change_role(member, **form.cleaned_data)
            role = form.cleaned_data["role"]
            return _done(request, network, f"{member.user.email} has the role of {role}.")
    except InputError as error:
        fault = str(error)
    return show(request, network, "people/member", member=member, form=form, fault=fault)


@network_page(Right.MANAGE)
@require_POST
def withdraw(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    invitation = get_object_or_404(network.invitations, pk=pk)
    invitation.delete()
    return _done(request, network, f"The link for {invitation.email} no longer works.")


def _done(request: HttpRequest, network: Network, news: str) -> HttpResponse:
    messages.success(request, news)
    is_still_manager = may(request.user, Right.MANAGE, network)
    return redirect("members", network.slug) if is_still_manager else redirect("account")
