import sys

from tests.support.fault_run import archive_after
from tests.support.reference import missing


def test_kills_lost_replies_repeats_and_full_disks_leave_the_archive_of_a_clean_run(tmp_path):
    if sys.platform != "linux":
        missing("Filling another process's disk needs Linux.")
    clean, _ = archive_after(tmp_path / "clean", steps=6)
    harmed, faults = archive_after(tmp_path / "harmed", steps=6, seed=0)
    assert len({path for path, _, _ in clean}) == 3 * 3 * 2  # Channels, streams of each, and days
    assert harmed == clean
    assert min(faults[kind] for kind in ("lost replies", "repeated uploads", "full disks")) > 0
