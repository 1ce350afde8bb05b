import csv
import io

import numpy as np
import pytest
from django.core.management import call_command

from demo.pit_wall_noise import Noise
from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn_agent.segments import Segment
from tests.support.reference import reference_data
from tests.support.uploads import records

START_S = 1_750_000_020
TRUTH = np.array([0.6, 0.2, 0, -0.8])
USUAL = ["--band", "2", "15", "--lag", "0.4", "3.5", "--stack", "300"]


@pytest.fixture
def folder(tmp_path):
    """Three stations, one of them at 40 Hz and without its third five minutes."""
    for station, rate_hz in (("A", 100), ("B", 100), ("C", 40)):
        noise = Noise(lambda s: TRUTH[int(s - START_S) // 300 % 4], rate_hz, machines=1)
        starts_s = [START_S + 300 * n for n in (3, 1, 0, 2) if (station, n) != ("C", 2)]
        parts = [
            Segment(s * SECOND_NS, rate_hz, noise.record(station, s, s + 300)) for s in starts_s
        ]
        (tmp_path / station).write_bytes(records(*parts, name=f"XX.{station}..HHZ"))
    return tmp_path


def analyse(*arguments):
    notes, out = io.StringIO(), io.StringIO()
    call_command(
        "analyse", "dvv", *map(str, arguments), "--format", "csv", stdout=out, stderr=notes
    )
    return list(csv.DictReader(out.getvalue().splitlines())), notes.getvalue()


def check(rows, pair, truth):
    own = [(row["dvv_percent"], row["error_percent"]) for row in rows if row["pair"] == pair]
    percents, errors = np.array(own, float).T
    assert errors.max() < 0.1
    assert percents == pytest.approx(truth, abs=3 * errors.max())


@pytest.mark.parametrize("method", ["stretching", "mwcs"])
def test_each_pair_and_stack_gets_a_row_against_the_mean(folder, method):
    rows, notes = analyse(folder, *USUAL, "--method", method)
    assert list(rows[0])[:4] == ["start", "pair", "dvv_percent", "error_percent"]
    assert (len(rows), rows[0]["start"]) == (10, "2025-06-15T15:07:00Z")
    check(rows, "XX.A..HHZ-XX.B..HHZ", TRUTH)
    first, _, last = (float(row["dvv_percent"]) for row in rows if "B..HHZ-" in row["pair"])
    assert last - first == pytest.approx(TRUTH[3] - TRUTH[0], rel=0.1)
    assert "XX.A..HHZ-XX.C..HHZ has no data in 1 of 4 stacks" in notes


def test_a_chosen_reference_a_combined_row_and_a_plot(folder):
    reference = ["--reference", "2025-06-15T15:07", "2025-06-15T15:12"]
    rows, _ = analyse(folder, *USUAL, *reference, "--combined", "--plot", folder / "dvv.html")
    check(rows, "ALL", TRUTH - TRUTH[0])
    assert "XX.A..HHZ-XX.B..HHZ" in (folder / "dvv.html").read_text()


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--band", "2", "20"], r"XX\.C\.\.HHZ at 40 Hz is usable only up to 16 Hz"),
        (["--lag", "3", "1"], "two rising numbers"),
        (["--stack", "0"], "--stack must be at least a window"),
        (["--between", "NE"], "That gives no pair"),
        (["--stack", "5000"], "Nothing could be measured"),
    ],
)
def test_what_cannot_work_is_refused(folder, more, message):
    with pytest.raises(InputError, match=message):
        analyse(folder, *USUAL, *more)


def test_the_bridge_slows_as_its_prestress_is_eased():
    folder = reference_data("noise/bleib_bridge")
    steps = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    given = ["--band", 2, 20, "--lag", 0.2, 1.5, "--stack", 480, "--max-change", 12]
    given += ["--start", steps[0]["start"], "--end", steps[0]["end"]]
    given += ["--reference", steps[3]["start"], steps[3]["end"]]
    [row], _ = analyse(*folder.glob("*.mseed"), *given)
    assert float(row["dvv_percent"]) == pytest.approx(float(steps[0]["dvv_percent"]), abs=0.1)
