"""A quick, seeded round of what `python -m benchmarks.fuzz` does at length."""

import random
import re

import pytest

from tests.support.parsers import PARSERS

ODD = [b"", b"0", b"-1", b"1e999", b"nan", b"9" * 30, b"9" * 5000, b"0001", b"9999", b"1e-999"]
ODD += [b"\0", b"\xff", b'"', b"\n", b"[]", b"{}", b"null", b"true", *map(str.encode, "²٣İ")]


def mutated(seed, chance):
    """A word or two is replaced, dropped or doubled, so that most of it still parses."""
    words = re.findall(rb"\w+|\W", seed)
    for _ in range(chance.randint(1, 2)):
        at = chance.randrange(len(words))
        words[at] = chance.choice([*ODD, words[at] * 2, chance.choice(words)])
    return b"".join(words)


@pytest.mark.parametrize("name", PARSERS)
def test_sound_input_is_read_and_damaged_input_is_read_or_refused(name):
    parser, chance = PARSERS[name], random.Random(name)
    for seed in parser.seeds:
        parser.read(seed)
        for _ in range(100):
            parser.attempt(mutated(seed, chance))
