"""Runs NonLinLoc's programs on the locator's own inputs, for benchmarks/locate.py."""

import math
import resource
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from processing.seismology.geometry import Position
from processing.seismology.location import Observation
from processing.seismology.search_volume import SearchVolume
from processing.seismology.velocity_model import LayeredModel

METHODS = {"l2": "GAU_ANALYTIC", "edt": "EDT_OT_WT"}


@dataclass(frozen=True)
class OctTree:
    cells: str
    evaluations: int
    samples: int

    def __str__(self) -> str:
        return f"{self.cells.replace(' ', 'x')} cells, {self.evaluations:,} evaluations"


@dataclass(frozen=True)
class Solution:
    position: Position
    semi_major_km: float


@dataclass(frozen=True)
class NonLinLoc:
    """Both programs are given the same flat coordinates, so that no projection differs."""

    binaries: Path
    folder: Path
    volume: SearchVolume

    def build_grids(self, model: LayeredModel, sites: dict[str, Position], step_km: float) -> None:
        volume = self.volume
        top_km = math.floor(volume.min_depth_km) - 1
        across = round(3 * volume.half_width_km / step_km)
        down = round((volume.max_depth_km + 1 - top_km) / step_km)
        lines = [
            "VGOUT model",
            "VGTYPE P",
            "VGTYPE S",
            f"VGGRID 2 {across} {down} 0 0 {top_km} {step_km} {step_km} {step_km} SLOW_LEN",
            "GTMODE GRID2D ANGLES_NO",
            "GT_PLFD 1.0e-3 0",
        ]
        for i, layer in enumerate(model.layers):
            depth_km = layer.top_depth_km if i else top_km - 1
            lines.append(f"LAYER {depth_km} {layer.vp_km_s} 0 {layer.vs_km_s} 0 2.7 0")
        for name, sensor in sites.items():
            east, north = volume.plane.to_km(sensor.latitude, sensor.longitude)
            lines.append(f"GTSRCE {name} XYZ {east:.6f} {north:.6f} {sensor.depth_km:.6f} 0")
        self._run("Vel2Grid", lines)
        for phase in "PS":
            self._run("Grid2Time", [*lines, f"GTFILES model time {phase}"])

    def locate(
        self, events: Sequence[Sequence[Observation]], likelihood: str, tree: OctTree
    ) -> tuple[list[Solution], float]:
        """The solutions with no model error, and the CPU seconds that each took."""
        (self.folder / "picks.obs").write_text(
            "\n".join("".join(map(_phase_line, event)) for event in events)
        )
        half, top = self.volume.half_width_km, self.volume.min_depth_km
        steps = f"{half / 50} {half / 50} {(self.volume.max_depth_km - top) / 100}"
        with TemporaryDirectory(dir=self.folder) as out:
            cpu_s = self._run(
                "NLLoc",
                [
                    "LOCSIG benchmark",
                    f"LOCFILES picks.obs NLLOC_OBS time {Path(out).name}/event",
                    "LOCHYPOUT SAVE_NLLOC_SUM",
                    f"LOCSEARCH OCT {tree.cells} 0.00001 {tree.evaluations} {tree.samples} 0 0",
                    f"LOCGRID 101 101 101 {-half} {-half} {top} {steps} PROB_DENSITY SAVE",
                    f"LOCMETH {METHODS[likelihood]} 9999 4 -1 -1 -1 -1 -1 1",
                    "LOCGAU 0 0",
                    "LOCQUAL2ERR 0.1 0.5 1.0 2.0 99999.9",
                    "LOCANGLES ANGLES_NO 5",
                ],
            )
            solutions = self._read((Path(out) / "event.sum.grid0.loc.hyp").read_text())
        if len(solutions) != len(events):
            raise RuntimeError(f"NLLoc located {len(solutions)} of {len(events)} events.")
        return solutions, cpu_s / len(events)

    def _read(self, summary: str) -> list[Solution]:
        lines = [line.split() for line in summary.splitlines() if line.strip()]
        points = [[float(line[i]) for i in (2, 4, 6)] for line in lines if line[0] == "HYPOCENTER"]
        axes = [float(line[line.index("Len3") + 1]) for line in lines if line[0] == "STATISTICS"]
        solutions = []
        for (east, north, depth_km), axis_km in zip(points, axes, strict=True):
            latitude, longitude = map(float, self.volume.plane.to_degrees(east, north))
            solutions.append(Solution(Position(latitude, longitude, depth_km), axis_km))
        return solutions

    def _run(self, program: str, lines: list[str]) -> float:
        control = "\n".join(["CONTROL 0 54321", "TRANS NONE", *lines, ""])
        (self.folder / "control.in").write_text(control)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = [str(self.binaries.resolve() / program), "control.in"]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _phase_line(pick: Observation) -> str:
    minute, rest_ns = divmod(pick.time_ns, 60 * 10**9)
    stamp = datetime.fromtimestamp(minute * 60, UTC).strftime("%Y%m%d %H%M")
    return (
        f"{pick.site} ? ? ? {pick.phase} ? {stamp} {rest_ns / 1e9:.6f} "
        f"GAU {pick.uncertainty_s} -1 -1 -1\n"
    )
