"""The peak memory of `rsn analyse dvv` as the record grows: python -m benchmarks.noise_memory"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from demo.pit_wall_noise import Noise
from rsn_agent import miniseed
from rsn_agent.segments import SECOND_NS, Segment

STATIONS, RATE_HZ, HOURS = "ABC", 100, (6, 24, 96)
START_S = 1_750_032_000


def write_hour(folder: Path, hour: int, counts: dict[str, Segment]) -> None:
    for station, segment in counts.items():
        moved = Segment(segment.start_ns + hour * 3600 * SECOND_NS, RATE_HZ, segment.samples)
        data = miniseed.encode(miniseed.Codes("XX", station, "", "HHZ"), moved)
        (folder / f"{station}-{hour}.mseed").write_bytes(data)


def peak_mb_and_cpu_s(folder: Path) -> tuple[float, float]:
    options = ["--band", "2", "20", "--lag", "0.5", "2.5", "--stack", "3600"]
    command = [sys.executable, "-m", "rsn", "analyse", "dvv", str(folder), *options]
    _, status, used = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return used.ru_maxrss / unit, used.ru_utime + used.ru_stime


def main() -> None:
    noise = Noise(lambda time_s: 0, RATE_HZ)
    counts = {
        name: Segment(START_S * SECOND_NS, RATE_HZ, noise.record(name, START_S, START_S + 3600))
        for name in STATIONS
    }
    with tempfile.TemporaryDirectory() as folder:
        for hour in range(HOURS[-1]):
            write_hour(Path(folder), hour, counts)
            if hour + 1 in HOURS:
                peak_mb, cpu_s = peak_mb_and_cpu_s(Path(folder))
                print(f"{hour + 1} hours: {peak_mb:.0f} MB, {cpu_s:.1f} s")


if __name__ == "__main__":
    main()
