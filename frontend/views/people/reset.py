"""Resetting a lost password by e-mail."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from frontend.views.account import too_often
from frontend.views.people.new_password import NewPasswordForm, dead_link
from rsn.accounts import passwords
from rsn.accounts.limits import TooOftenError, caller_of
from rsn.accounts.mail import can_mail
from rsn.errors import InputError


class AddressForm(forms.Form):
    email = forms.EmailField(label="E-mail address", max_length=254)


def ask(request: HttpRequest) -> HttpResponse:
    form = AddressForm(request.POST if request.method == "POST" else None)
    try:
        if can_mail() and form.is_valid():
            passwords.ask_for_reset(form.cleaned_data["email"], caller_of(request))
            messages.success(request, passwords.RESET_ASKED)
            return redirect("sign-in")
    except TooOftenError as error:
        return too_often(request, error)
    context = {"form": form, "refusal": "" if can_mail() else passwords.NO_MAIL}
    return render(request, "rsn/people/reset.html", context)


@never_cache
def choose(request: HttpRequest, secret: str) -> HttpResponse:
    try:
        user = passwords.holder_of(secret)
    except InputError as error:
        return dead_link(request, error)
    form = NewPasswordForm(request.POST if request.method == "POST" else None)
    try:
        if form.is_valid():
            revokes = "revokes_tokens" in request.POST
            passwords.reset_password(user, form.cleaned_data["password"], revokes_tokens=revokes)
            messages.success(request, "Your password is set. Sign in with it.")
            return redirect("sign-in")
    except InputError as error:
        form.add_error("password", str(error))
    context = {"form": form, "holder": user, "tokens": user.tokens.filter(revoked_at=None).count()}
    return render(request, "rsn/people/new_password.html", context)
