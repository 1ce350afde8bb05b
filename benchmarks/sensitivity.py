"""The sensitivity map, beside the size at which half of the demo's simulated events are located.

    python -m benchmarks.sensitivity

Each threshold is the mean of an up-and-down search, with fresh noise and a fresh source each time.
"""

from statistics import fmean

from benchmarks.scratch_home import scratch_home

_STEP, _TRIALS = 0.1, 14


def main() -> None:
    with scratch_home():
        from demo.district import MINES, Place
        from tests.support.sensitivity import is_located, mapped, noisier

        cases = [
            ("North Lode", MINES[0], 1),
            ("Southern Deeps", MINES[1], 1),
            ("The town", Place(0, 0, 1), 1),
            ("The sites' edge", Place(-5, -4, 1), 1),
            ("4 km outside", Place(8, 6, 1), 1),
            ("Between the mines, 4 km deep", Place(1, 1, 4), 1),
            ("Beside the west ridge", Place(-5, 1, 0.5), 1),
            ("North-west, three times noisier", Place(-6, 6, 1), 3),
            ("The town, ten times noisier", Place(0, 0, 1), 10),
        ]
        print(f"{'':32}   Map  Simulated")
        for number, (name, place, noise) in enumerate(cases):
            sites = noisier(noise)
            sizes = [mapped(sites, place)]
            for trial in range(_TRIALS):
                was_located = is_located(sites, place, sizes[-1], 1000 + 100 * number + trial)
                sizes.append(sizes[-1] + _STEP * (1 + (trial < 4)) * (-1 if was_located else 1))
            print(f"{name:32} {sizes[0]:5.2f} {fmean(sizes[5:]):10.2f}", flush=True)


if __name__ == "__main__":
    main()
