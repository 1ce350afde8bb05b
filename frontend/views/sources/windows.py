"""The form on which an analyst moves a site's windows, or leaves it out."""

from typing import Any

from django import forms

from rsn.clock import seconds_ns

WINDOWS = ("noise", "P", "S")
_FURTHEST_S = 1000


class WindowsForm(forms.Form):
    """Times are seconds after `zero_ns`: the origin that the page showed, whatever came since."""

    site = forms.CharField(widget=forms.HiddenInput)
    zero_ns = forms.IntegerField(widget=forms.HiddenInput)
    is_left_out = forms.BooleanField(label="Leave this site out", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.ends = []
        for name in WINDOWS:
            for end, word in (("start", "from"), ("end", "to")):
                self.fields[f"{name}_{end}"] = forms.FloatField(
                    label=f"{name.capitalize()} {word} (s)",
                    required=False,
                    min_value=-_FURTHEST_S,
                    max_value=_FURTHEST_S,
                )
                self.ends.append(self[f"{name}_{end}"])

    def clean(self) -> dict[str, Any]:
        for name in () if self.errors else WINDOWS:
            if self._seconds(name).count(None) == 1:
                raise forms.ValidationError(f"Give both ends of the {name} window, or neither.")
        return self.cleaned_data

    @property
    def windows(self) -> dict[str, tuple[int, int]]:
        zero_ns, given = self.cleaned_data["zero_ns"], {n: self._seconds(n) for n in WINDOWS}
        return {
            name: (zero_ns + seconds_ns(start_s), zero_ns + seconds_ns(end_s))
            for name, (start_s, end_s) in given.items()
            if start_s is not None
        }

    def _seconds(self, name: str) -> list[Any]:
        return [self.cleaned_data[f"{name}_{end}"] for end in ("start", "end")]
