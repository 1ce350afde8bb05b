"""What managers enter about a network and its members, on pages and through the API alike."""

from typing import Any

from django import forms

from rsn.accounts.time_zones import ZoneField, zone_choices
from stations.models import Membership, Network, Role, Site

_ZONE_HINT = "Of blasting hours, digests, and imported times that name no zone."


class _NamingForm(forms.Form):
    name = forms.CharField(max_length=120)
    time_zone = ZoneField(choices=zone_choices, initial="UTC", help_text=_ZONE_HINT)


class NewNetworkForm(_NamingForm):
    slug = forms.CharField(
        label="Short name, for addresses",
        help_text="For administrators. Left empty, it follows from the name.",
        max_length=50,
        required=False,
    )


class NetworkSettingsForm(_NamingForm):
    description = forms.CharField(
        max_length=2000, required=False, widget=forms.Textarea({"rows": 3})
    )
    is_public = forms.BooleanField(
        label="Public",
        required=False,
        help_text="Anyone can then see its events, sites, waveforms, ground motion and set-up, "
        "with no account. Members, health, alerts and the audit log stay private.",
    )

    def __init__(self, data: Any = None, *, network: Network) -> None:
        super().__init__(data, initial={name: getattr(network, name) for name in self.base_fields})
        self.network = network
        # A command may have given it a zone that the list leaves out.
        zones = dict(zone_choices())
        zones.setdefault(network.time_zone, network.time_zone)
        self.fields["time_zone"] = ZoneField(choices=list(zones.items()), help_text=_ZONE_HINT)

    def save(self) -> None:
        for name, value in self.cleaned_data.items():
            setattr(self.network, name, value)
        self.network.save(update_fields=list(self.cleaned_data))


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(choices=Role.choices, coerce=Role, initial=Role.VIEWER)
    sites = forms.ModelMultipleChoiceField(
        Site.objects.none(),
        label="Sites that the regulator may see",
        to_field_name="code",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"invalid_choice": "This network has no site %(value)s."},
    )

    def __init__(
        self, data: Any = None, *, network: Network, member: Membership | None = None
    ) -> None:
        now = {"role": member.role, "sites": list(member.sites.all())} if member else None
        super().__init__(data, initial=now)
        sites: Any = self.fields["sites"]
        sites.queryset = network.sites

    def clean(self) -> None:
        if self.errors:
            return
        chosen = self.cleaned_data
        is_regulator = chosen["role"] == Role.REGULATOR
        # A former regulator's sites go with the role.
        chosen["sites"] = list(chosen["sites"]) * (is_regulator or "sites" in self.changed_data)
        if is_regulator and not chosen["sites"]:
            self.add_error("sites", "Choose at least one: a regulator sees nothing else.")
        elif chosen["sites"] and not is_regulator:
            self.add_error("sites", "Only a regulator is limited to chosen sites.")


class InvitationForm(RoleForm):
    email = forms.EmailField(label="E-mail address", max_length=254)
