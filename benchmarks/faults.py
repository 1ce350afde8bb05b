"""The long fault run: the archive after many kills, beside that of a clean run.

    python -m benchmarks.faults [--kills N] [--seed N]

It uses DATABASE_URL and CELERY_BROKER_URL if they are set, and takes about 2 s for each kill.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.fault_run import archive_after


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    with TemporaryDirectory(prefix="rsn-faults-") as folder:
        clean, _ = archive_after(Path(folder) / "clean", given.kills)
        harmed, faults = archive_after(Path(folder) / "harmed", given.kills, given.seed)
    print(", ".join(f"{count} {kind}" for kind, count in faults.items()))
    print(f"{sum(len(trace[2]) for trace in clean):,} samples in {len(clean)} traces.")
    if harmed != clean:
        different = {a[0] for a in harmed + clean if a not in clean or a not in harmed}
        sys.exit(f"The archives differ in {', '.join(sorted(different))}.")
    print("The archives are equal, sample for sample.")


if __name__ == "__main__":
    main()
