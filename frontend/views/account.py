"""Signing in, and a person's own settings."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from frontend.gate import OTHER_ZONE_COOKIE, person
from rsn.accounts.forms import AccountForm, TokenForm
from rsn.accounts.limits import TooOftenError, caller_of
from rsn.accounts.passwords import guessing
from stations.networks import may_found

_YEAR_S = 365 * 86_400


def too_often(request: HttpRequest, error: TooOftenError) -> HttpResponse:
    words = {"title": "Too many tries", "advice": str(error)}
    response = render(request, "rsn/error.html", words, status=error.status_code)
    response["Retry-After"] = str(error.wait)
    return response


def _limited(view: Any, email: str) -> HttpResponse:
    """Send a form that checks a password. Each time that it is refused counts as a guess."""
    form = view.get_form()
    try:
        with guessing(email, caller_of(view.request)):
            if not form.is_valid():
                raise forms.ValidationError("refused")
    except forms.ValidationError:
        return view.form_invalid(form)
    except TooOftenError as error:
        return too_often(view.request, error)
    return view.form_valid(form)


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That address and password do not match."
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = "E-mail address"


class SignInView(LoginView):
    template_name = "rsn/sign_in.html"
    authentication_form = SignInForm

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _limited(self, request.POST.get("username", ""))


class PasswordView(SuccessMessageMixin, PasswordChangeView):
    template_name = "rsn/password.html"
    success_url = reverse_lazy("account")
    success_message = "Your password is changed."

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _limited(self, person(request).email)


@login_required
@never_cache
def page(request: HttpRequest) -> HttpResponse:
    user = person(request)
    if user.is_program:
        raise PermissionDenied
    zone = AccountForm(request.POST if "time_zone" in request.POST else None, user=user)
    if zone.is_valid():
        zone.save()
        messages.success(request, "Your time zone is saved.")
        response = redirect("account")
        response.delete_cookie(OTHER_ZONE_COOKIE)
        return response
    form, secret = TokenForm(request.POST if "name" in request.POST else None, user=user), None
    if form.is_valid():
        form, secret = TokenForm(user=user), form.save()
    context = {
        "form": form,
        "zone_form": zone,
        "secret": secret,
        "tokens": user.tokens.filter(revoked_at=None).order_by("-pk"),
        "memberships": user.memberships.select_related("network").prefetch_related("sites"),
        "may_found": may_found(user),
    }
    return render(request, "rsn/account.html", context)


@login_required
@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(person(request).tokens, pk=pk)
    token.revoked_at = timezone.now()
    token.save(update_fields=["revoked_at"])
    messages.success(request, f"The token “{token.name}” no longer works.")
    return redirect("account")


@require_POST
def switch_zone(request: HttpRequest) -> HttpResponse:
    back = request.headers.get("Referer", "")
    is_ours = url_has_allowed_host_and_scheme(back, request.get_host())
    response = redirect(back if is_ours else "home")
    if request.COOKIES.get(OTHER_ZONE_COOKIE):
        response.delete_cookie(OTHER_ZONE_COOKIE)
    else:
        response.set_cookie(OTHER_ZONE_COOKIE, "1", _YEAR_S, samesite="Lax")
    return response
