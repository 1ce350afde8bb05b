"""Signing in, and a person's own settings."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from frontend.gate import LOCAL_TIME_COOKIE, person
from rsn.accounts.models import ApiToken

_YEAR_S = 365 * 86_400


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That address and password do not match. If you have lost your password, "
        "whoever runs this server can set a new one."
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = "E-mail address"


class SignInView(LoginView):
    template_name = "rsn/sign_in.html"
    authentication_form = SignInForm


class PasswordView(SuccessMessageMixin, PasswordChangeView):
    template_name = "rsn/password.html"
    success_url = reverse_lazy("account")
    success_message = "Your password is changed."


class TokenForm(forms.Form):
    name = forms.CharField(label="What the token is for", max_length=80)


@login_required
@never_cache
def page(request: HttpRequest) -> HttpResponse:
    user = person(request)
    form, secret = TokenForm(request.POST or None), None
    if form.is_valid():
        form, secret = TokenForm(), ApiToken.issue(user=user, name=form.cleaned_data["name"])
    context = {
        "form": form,
        "secret": secret,
        "tokens": user.tokens.filter(revoked_at=None).order_by("-pk"),
        "memberships": user.memberships.select_related("network").prefetch_related("sites"),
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
    if LOCAL_TIME_COOKIE in request.COOKIES:
        response.delete_cookie(LOCAL_TIME_COOKIE)
    else:
        response.set_cookie(LOCAL_TIME_COOKIE, "1", _YEAR_S, samesite="Lax")
    return response
