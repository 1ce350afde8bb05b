"""Writing XML quickly, as text."""

import re
from html import escape

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def leaf(tag: str, value: object) -> str:
    """An element that holds the value as text. With no value there is none."""
    if value is None:
        return ""
    text = escape(_NOT_IN_XML.sub(" ", value), quote=False) if isinstance(value, str) else value
    return f"<{tag}>{text}</{tag}>"


def branch(tag: str, *children: str, **attributes: str) -> str:
    """An element that holds others. With none of them there is none."""
    if not (inside := "".join(children)):
        return ""
    named = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{named}>{inside}</{tag}>"
