"""What people set for themselves, on pages and through the API alike."""

from typing import Any

from django import forms

from rsn.accounts.models import ApiToken, User
from rsn.accounts.time_zones import OF_NETWORK, ZoneField, zone_choices

MOST_TOKENS = 100


class AccountForm(forms.Form):
    time_zone = ZoneField(
        label="Show times in",
        choices=lambda: [(OF_NETWORK, "Each network’s own zone"), *zone_choices()],
    )

    def __init__(self, data: Any = None, *, user: User) -> None:
        super().__init__(data, initial={"time_zone": user.time_zone})
        self.user = user

    def save(self) -> None:
        self.user.time_zone = self.cleaned_data["time_zone"]
        self.user.save(update_fields=["time_zone"])


class TokenForm(forms.Form):
    name = forms.CharField(label="What the token is for", max_length=80)

    def __init__(self, data: Any = None, *, user: User) -> None:
        super().__init__(data)
        self.user = user

    def clean(self) -> None:
        if self.user.tokens.filter(revoked_at=None).count() >= MOST_TOKENS:
            raise forms.ValidationError(f"You have {MOST_TOKENS} tokens. Revoke one first.")

    def save(self) -> str:
        return ApiToken.issue(user=self.user, name=self.cleaned_data["name"])
