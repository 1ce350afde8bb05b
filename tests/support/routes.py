"""Every route that the server has, and an address on it that names real rows."""

import re
from dataclasses import dataclass
from urllib.parse import urlencode

from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize

_BLANK = re.compile(r"%\((\w+)\)s")


@dataclass(frozen=True)
class Route:
    name: str
    form: str
    view: object

    @property
    def methods(self):
        """Those of an API view. Any other view may take anything."""
        if kind := getattr(self.view, "cls", None):
            known = getattr(self.view, "actions", None) or dir(kind)
            return {m.upper() for m in ("get", "post", "put", "patch", "delete") if m in known}
        return None

    @property
    def takes_tokens(self):
        """People's, that is. A page knows only who has signed in."""
        return self.methods is not None or bool(
            re.search(r"fdsnws/.*/(query|queryauth|catalogs|contributors)$", self.form)
        )

    @property
    def blanks(self):
        return _BLANK.findall(self.form)

    def address(self, furnished, **instead):
        """A blank is filled with the row that the word before it names."""

        def fill(blank):
            word = self.form[: blank.start()].split("/")[-2]
            key = f"{word}/{blank[1]}"
            assert key in furnished.rows, f"Furnish a {key} for the route {self.name}."
            return str(instead.get(blank[1], furnished.rows[key]))

        query = urlencode(furnished.query_for(self.name))
        return _BLANK.sub(fill, self.form) + f"?{query}" * bool(query)


def routes(patterns=None, above="/"):
    """The FDSN services go by their paths, and so does a route with no name."""
    for one in get_resolver().url_patterns if patterns is None else patterns:
        form = above + normalize(one.pattern.regex.pattern)[0][0]
        if isinstance(one, URLResolver):
            yield from routes(one.url_patterns, form)
        else:
            yield Route(form if "fdsnws/" in form or not one.name else one.name, form, one.callback)
