from datetime import datetime

import pytest

from rsn.errors import InputError
from rsn.hours import Hours


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("6:00-06:30", "2026-03-04T06:29:59+11", "2026-03-04T06:30+11"),
        ("06:00-06:30", "2026-07-04T06:00+10", "2026-07-04T06:00+11"),  # Daylight saving is over
        ("12:00 to 13:00; Mon–Friday 17:45-18:15", "2026-03-06T18:00+11", "2026-03-07T18:00+11"),
        ("Sat-Sun 22:00-02:00", "2026-03-09T01:59+11", "2026-03-07T01:00+11"),
        ("Tue 00:00-24:00", "2026-03-03T23:59+11", "2026-03-04T00:00+11"),
    ],
)
def test_hours_follow_the_clock_on_the_wall(text, inside, outside):
    moments = map(datetime.fromisoformat, (inside, outside))
    assert [Hours.parse(text).covers(one, "Australia/Sydney") for one in moments] == [True, False]


@pytest.mark.parametrize("text", ["6-7", "06:00", "25:00-26:00", "06:00-06:00", "Mo 06:00-07:00"])
def test_what_is_no_period_is_refused_with_an_example(text):
    with pytest.raises(InputError, match="Write hours as"):
        Hours.parse(text)


def test_days_can_be_listed_and_likely_slips_are_queried():
    assert Hours.parse("Mon, Wed 12:00-13:00") == Hours.parse("Mon 12:00-13:00; Wed 12:00-13:00")
    for text, cause in (("18:15-17:45", "swapped"), ("Mon 6:00-7:00, 8:00-9:00", "Name the days")):
        with pytest.raises(InputError, match=cause):
            Hours.parse(text)
