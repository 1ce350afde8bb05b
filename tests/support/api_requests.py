"""Requests made up from an OpenAPI description: plausible values, and those at the edges."""

from django.core.files.uploadedfile import SimpleUploadedFile

TEXTS = [
    "",
    " ",
    "0",
    "-1",
    "é☃\u202e",
    "a\0b",
    "\ud800",
    "<b>'\"</b>",
    "=1+1",
    "%",
    "x" * 600,
    "²",
]
TIMES = [
    "2025-01-01T00:00:00Z",
    "2025-01-01T00:01:00Z",
    "2025-01-03T00:00:00.123456+08:00",
    "0001-01-01T00:00:00+14:00",
    "0001-01-01T00:00:00Z",
    "1969-12-31T23:59:59Z",
    "9999-12-31T23:59:59Z",
    "9999-12-31T23:59:59-12:00",
]
INTEGERS = [0, 1, 2, -1, 10, 2**31, 2**63, -(10**30)]
NUMBERS = [0, 0.5, 1, 5, -1, 90, 1e-320, 1e308, -1e308]
FILES = [
    b"",
    b"\0\xff",
    b"a,b\n1,2\n",
    b"<FDSNStationXML/>",
    b"top,vp,vs\n0,5,3\n",
    b"time\n2025\n",
]
WRONG = [None, True, 1.5, "text", [], [[]], {}, {"a": None}]


class Inventor:
    """`known` has sound values by fields' names, so that requests get past the first check."""

    def __init__(self, schema, known, rng):
        self.schemas, self.known, self.rng = schema["components"]["schemas"], known, rng
        self.wildness = 0.0

    def value(self, schema, name=""):
        rng = self.rng
        is_wild = rng.random() < self.wildness
        if "$ref" in schema:
            return self.value(self.schemas[schema["$ref"].rpartition("/")[2]], name)
        if is_wild and rng.random() < 0.2:
            return rng.choice(WRONG)
        if options := schema.get("oneOf") or schema.get("anyOf") or schema.get("allOf"):
            return self.value(rng.choice(options) if is_wild else options[0], name)
        if "enum" in schema:
            return rng.choice(schema["enum"])
        if not is_wild and _is_kind(self.known.get(name), schema.get("type")):
            return self.known[name]
        return getattr(self, f"_{schema.get('type', 'anything')}")(schema, name, is_wild)

    def _object(self, schema, name, is_wild):
        fields = dict(schema.get("properties", {}))
        if more := schema.get("additionalProperties"):
            fields[self.value({"type": "string"}, "code") if not is_wild else "\0"] = more
        return {
            key: self.value(one, key)
            for key, one in fields.items()
            if key in schema.get("required", ()) or self.wants(key)
        }

    def wants(self, name):
        return self.rng.random() < (0.9 if name in self.known else self.wildness)

    def _array(self, schema, name, is_wild):
        count = self.rng.randrange(5) if is_wild else schema.get("minItems", 1)
        return [self.value(schema["items"], name.removesuffix("s")) for _ in range(count)]

    def _string(self, schema, name, is_wild):
        kind = schema.get("format", "")
        if kind == "binary":
            return SimpleUploadedFile("table.csv", self.rng.choice(FILES))
        if kind.startswith("date"):
            return self.rng.choice(TIMES if is_wild else TIMES[:2])[
                : 10 if kind == "date" else None
            ]
        return self.rng.choice(TEXTS) if is_wild else "Plain"

    def _integer(self, schema, name, is_wild):
        return int(self._within(schema, INTEGERS, is_wild))

    def _number(self, schema, name, is_wild):
        return self._within(schema, NUMBERS, is_wild)

    def _within(self, schema, values, is_wild):
        limits = [schema[end] for end in ("minimum", "maximum") if end in schema]
        if is_wild:
            return self.rng.choice(limits if limits and self.rng.random() < 0.6 else values)
        return min(max(1, schema.get("minimum", 1)), schema.get("maximum", 10**9))

    def _boolean(self, schema, name, is_wild):
        return self.rng.random() < 0.5

    def _anything(self, schema, name, is_wild):
        return self.rng.choice(WRONG)


def _is_kind(value, kind):
    kinds = {"string": str, "integer": int, "number": int | float, "array": list}
    return isinstance(value, kinds.get(kind, ()))


def as_json_schema(node):
    """OpenAPI 3.0 says `nullable` where JSON Schema has a type."""
    if isinstance(node, list):
        return [as_json_schema(one) for one in node]
    if not isinstance(node, dict):
        return node
    plain = {key: as_json_schema(one) for key, one in node.items()}
    return {"anyOf": [{"type": "null"}, plain]} if node.get("nullable") is True else plain
