"""What people can set about vibration, checked alike for pages and the API."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone

from processing.vibration.models import Kind, Limit, MonthlyReport, RegulatorToken, Watch
from processing.vibration.regulators import issue_token
from processing.vibration.rejudging import owe_rejudging
from processing.vibration.screening import threshold_mm_s
from processing.vibration.tasks import owe_screening
from rsn.errors import InputError
from rsn.forms import number
from rsn.hours import Hours
from rsn.ledger.transactions import owing
from stations.models import Network, Site

MOST_LIMITS, MOST_POINTS, MOST_REPORTS = 50, 30, 50
_COVERABLE = [Kind.BLAST, Kind.MINING_INDUCED, Kind.EARTHQUAKE]


def day(label: str, *, required: bool = False) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(
        label=label, required=required, widget=widget, input_formats=["%Y-%m-%d"]
    )


def today_in(network: Network) -> date:
    return timezone.now().astimezone(ZoneInfo(network.time_zone)).date()


def _site() -> forms.ModelChoiceField:
    return forms.ModelChoiceField(Site.objects.none(), to_field_name="code", empty_label=None)


def _sites() -> forms.ModelMultipleChoiceField:
    ticks = forms.CheckboxSelectMultiple
    return forms.ModelMultipleChoiceField(Site.objects.none(), to_field_name="code", widget=ticks)


class _OfSites(forms.ModelForm):
    """Its row's network decides which sites there are. They are named by their codes."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in {"site", "sites"} & self.fields.keys():
            self.fields[name].queryset = self.instance.network.sites  # type: ignore[attr-defined]
        if getattr(self.instance, "site_id", None):
            self.initial["site"] = self.instance.site.code


class CurveField(forms.Field):
    widget = forms.Textarea({"rows": 4, "placeholder": "Hz, mm/s: a point to a line"})

    def prepare_value(self, value: Any) -> str:
        is_points = isinstance(value, list) and all(isinstance(one, list) for one in value)
        return "\n".join(", ".join(map(str, one)) for one in value) if is_points else value

    def to_python(self, value: Any) -> list[list[float]]:
        lines = str(self.prepare_value(value or "")).replace('"', "").splitlines()
        points = [_point(text) for line in lines if (text := line.strip(" \t,;"))]
        if len(points) == 1 or len(points) > MOST_POINTS:
            raise forms.ValidationError(f"Give 2 to {MOST_POINTS} points, each on its own line.")
        if any(a[0] >= b[0] or a[1] > b[1] for a, b in pairwise(points)):
            raise forms.ValidationError("The frequencies must rise, and the velocities not fall.")
        return points


def _point(line: str) -> list[float]:
    """Cells pasted from a spreadsheet have a tab or a semicolon, and perhaps decimal commas."""
    is_pasted = re.fullmatch(r"\d+(,\d\d?)? *[;\t] *\d+(,\d\d?)?", line)
    with suppress(ValueError):
        hz, mm_s = map(float, re.split(r"[\s,;]+", line.replace(",", ".") if is_pasted else line))
        if 0 <= hz < 1e4 and 0 <= mm_s < 1e4 and (mm_s or not hz):
            return [hz, mm_s]
    raise forms.ValidationError(
        f"“{line[:40]}” is not a point. Write 10, 5 for 5 mm/s at 10 Hz, each under 10,000."
    )


class LimitForm(_OfSites):
    site = _site()
    first_day = day("In force from", required=True)
    last_day = day("To, if it ends")
    kinds = forms.MultipleChoiceField(
        label="Covers",
        choices=[(one.value, one.label) for one in _COVERABLE],
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="With none ticked, every cause.",
    )
    hours = forms.CharField(
        max_length=300, required=False, help_text="As Mon-Sat 09:00-17:00. Empty: all."
    )
    level_mm_s = number("Level (mm/s)", 0.001, 10_000)
    curve = CurveField(
        label="Or a curve",
        required=False,
        help_text="Hz, mm/s on each line. Straight between points, and level beyond.",
    )
    share_percent = number("Share that must be within it (%)", 1, 99.99, "9 of any 10 is 90%.")
    share_months = forms.IntegerField(
        label="In any (months)", min_value=1, max_value=60, required=False
    )
    share_count = forms.IntegerField(
        label="Or of any (in a row)", min_value=2, max_value=1000, required=False
    )
    ceiling_mm_s = number("But never over (mm/s)", 0.001, 10_000)
    least_high_hz = forms.FloatField(label="The band must reach (Hz)", min_value=0, max_value=1000)
    least_monitored_percent = forms.FloatField(
        label="A period needs monitoring (%)",
        min_value=1,
        max_value=100,
        help_text="With less, it is not determined.",
    )
    is_checked = forms.BooleanField(label="I have checked this against the licence", required=False)

    class Meta:
        model = Limit
        fields = [
            *("site", "name", "first_day", "last_day", "kinds", "hours", "quantity", "level_mm_s"),
            *("curve", "share_percent", "share_months", "share_count", "ceiling_mm_s"),
            *("least_high_hz", "least_monitored_percent", "is_checked"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["site"].disabled = bool(self.instance.pk)

    def clean_hours(self) -> str:
        try:
            Hours.parse(self.cleaned_data["hours"])
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        return self.cleaned_data["hours"]

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        level, share, ceiling = given["level_mm_s"], given["share_percent"], given["ceiling_mm_s"]
        runs = bool(given["share_months"]) + bool(given["share_count"])
        days = given["first_day"], given["last_day"] or given["first_day"]
        others = self.instance.network.limits.filter(site=given["site"]).exclude(
            pk=self.instance.pk
        )
        faults = {
            "Give a level or a curve, and not both.": bool(level) == bool(given["curve"]),
            "A curve bears on components, since the vector sum has no one frequency.": given[
                "curve"
            ]
            and given["quantity"] == Limit.Quantity.VECTOR,
            "A share needs either months or a count in a row, and these need a share.": runs
            != bool(share),
            "A ceiling goes with a share of a level, and lies above that level.": ceiling
            and not (share and ceiling > (level or math.inf)),
            "It must end after it starts, and both between 1971 and 2199.": not (
                date(1971, 1, 1) <= days[0] <= days[1] < date(2200, 1, 1)
            ),
            f"A site can have at most {MOST_LIMITS} limits.": others.count() >= MOST_LIMITS,
        }
        if found := [text for text, is_so in faults.items() if is_so]:
            raise forms.ValidationError(found)

    def save(self, commit: bool = True) -> Limit:
        with _moving_the_threshold(self.instance.network, self.instance.site):
            owe_rejudging(limit := super().save())
        return limit


@contextmanager
def _moving_the_threshold(network: Network, site: Site) -> Iterator[None]:
    """If it falls, the site's past may hold shaking that needs a record."""
    with owing():
        before_mm_s = threshold_mm_s(network, site)
        yield
        if threshold_mm_s(network, site) < before_mm_s:
            owe_screening(network, site)


@owing()
def remove_limit(limit: Limit) -> None:
    owe_rejudging(limit)
    limit.delete()


class WatchForm(forms.ModelForm):
    threshold_mm_s = forms.FloatField(label="Threshold (mm/s)", min_value=0.01, max_value=1000)
    low_hz = forms.FloatField(label="Flat from (Hz)", min_value=0.5, max_value=10)

    class Meta:
        model = Watch
        fields = ["threshold_mm_s", "low_hz"]

    def save(self, commit: bool = True) -> Watch:
        with _moving_the_threshold(self.instance.network, self.instance.site):
            return super().save()


class CauseForm(forms.Form):
    kind = forms.ChoiceField(label="Its cause", choices=Kind.choices)
    why = forms.CharField(label="How you know", max_length=500)


class RegulatorTokenForm(_OfSites):
    name = forms.CharField(label="Who it is for", max_length=80)
    sites = _sites()

    class Meta:
        model = RegulatorToken
        fields = ["sites"]

    def issue(self) -> tuple[RegulatorToken, str]:
        return issue_token(self.instance, self.cleaned_data["name"], self.cleaned_data["sites"])


class MonthlyReportForm(_OfSites):
    sites = _sites()

    class Meta:
        model = MonthlyReport
        fields = ["address", "sites"]

    def clean(self) -> None:
        network = self.instance.network
        if not self.instance.pk:
            self.instance.next_month = today_in(network).replace(day=1)
        if network.monthly_reports.exclude(pk=self.instance.pk).count() >= MOST_REPORTS:
            raise forms.ValidationError(f"A network can send at most {MOST_REPORTS} of them.")
