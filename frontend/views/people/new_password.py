"""What the pages that a secret link opens share: choosing a password, and a link that is dead."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from rsn.errors import InputError


def _field(label: str, hint: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, help_text=hint, strip=False, max_length=1000, widget=widget)


class NewPasswordForm(forms.Form):
    password = _field("New password", "At least 8 characters, and not a common one.")
    again = _field("The same again")

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["password"] != self.cleaned_data["again"]:
            self.add_error("again", "The two passwords differ.")


def dead_link(request: HttpRequest, error: InputError) -> HttpResponse:
    words = {"title": "This link does not work", "advice": str(error)}
    return render(request, "rsn/error.html", words, status=404)
