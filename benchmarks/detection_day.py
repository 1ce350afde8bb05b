"""Detection on a simulated day over real noise: python -m benchmarks.detection_day"""

import argparse
import time

import numpy as np

from tests.support.simulated_day import BLOCK_S, Outcome, run_block


def report(name: str, outcomes: list[Outcome]) -> None:
    found = sum(one.is_found for one in outcomes)
    misses_km = [one.miss_km for one in outcomes if one.miss_km is not None]
    median_km, most_km = np.percentile(misses_km or [np.nan], [50, 95])
    print(
        f"{name}: {found} of {len(outcomes)} found ({found / max(len(outcomes), 1):.1%}), "
        f"{len(misses_km)} located; epicentres off by {median_km:.2f} km in the median, "
        f"{most_km:.2f} km at the 95th percentile"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--seed", type=int, default=3000)
    options = parser.parse_args()
    blocks = [run_block(options.seed + n) for n in range(round(options.hours * 3600 / BLOCK_S))]
    outcomes = [one for block, _, _ in blocks for one in block]
    false = [one for _, block, _ in blocks for one in block]
    report("Five times the noise's peak", [one for one in outcomes if one.over_peak >= 5])
    report("Five times the noise's RMS", [one for one in outcomes if one.over_rms >= 5])
    report("Smaller", [one for one in outcomes if one.over_rms < 5])
    located = sum(one.location is not None for one in false)
    print(f"False events: {located} located, {len(false) - located} possible")
    print(f"Withdrawn once picked: {sum(count for _, _, count in blocks)}")
    print(f"CPU time, with the simulation: {time.process_time():.0f} s")


if __name__ == "__main__":
    main()
