"""The time zones that people choose from."""

from functools import cache
from zoneinfo import available_timezones

from django import forms

OF_NETWORK = "network"
# The database has other names too, such as "Factory" and "localtime", which browsers do not know.
_REGIONS = "Africa America Antarctica Arctic Asia Atlantic Australia Europe Indian Pacific"


@cache
def zone_choices() -> list[tuple[str, str]]:
    names = sorted(one for one in available_timezones() if one.split("/")[0] in _REGIONS.split())
    return [(name, name.replace("_", " ")) for name in ("UTC", *names)]


class ZoneField(forms.ChoiceField):
    default_error_messages = {
        "invalid_choice": "%(value)s is not a time zone. They read like Australia/Perth."
    }
