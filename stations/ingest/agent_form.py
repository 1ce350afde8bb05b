"""The choices that go into the command that installs an agent."""

from django import forms
from django.conf import settings
from django.http import HttpRequest

from rsn.errors import InputError
from stations.ingest.enrolment import AgentChoices


class AgentForm(forms.Form):
    source = forms.CharField(
        label="Where the digitiser’s data is",
        max_length=250,
        initial="/data/mseed",
        help_text="A folder of miniSEED, or a SeedLink server such as localhost:18000",
    )
    budget_mb = forms.IntegerField(
        label="Monthly budget (MB)",
        min_value=10,
        max_value=10**7,
        required=False,
        help_text="A site sends about 1,000. With less it turns thrifty, and under 300 it runs out",
    )
    is_thrifty = forms.BooleanField(
        label="Thrifty: only the vertical, once a minute (about 300 MB a month)", required=False
    )

    def clean(self) -> None:
        if not self.errors:
            try:
                self.choices = AgentChoices(**self.cleaned_data)
            except InputError as error:
                self.add_error("source", str(error))


def server_address(request: HttpRequest) -> str:
    """As agents are to call it."""
    return settings.RSN_URL or request.build_absolute_uri("/").rstrip("/")
