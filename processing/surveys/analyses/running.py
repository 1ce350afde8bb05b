"""Running a method on files, by the same steps as a job."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any

from tqdm import tqdm

from processing.surveys.measuring.steps import do_step, marked_cues, notes_of, steps_of
from processing.surveys.measuring.task import Outcome, Task
from processing.surveys.method_settings import Settings
from processing.surveys.reports.methods import FIGURES, TABLES
from processing.surveys.reports.report import Report
from processing.surveys.sources.file_index import FileIndex, index_of
from processing.surveys.sources.files import FileSource
from processing.surveys.sources.placings import Placing, read_placings
from processing.surveys.sources.stations import ALL_TIME, Source
from rsn.analysis import Findings
from rsn.clock import to_ns
from rsn.errors import InputError
from rsn.tables import TableOptions, table_options
from rsn.tables.limits import MAX_FILE_BYTES
from stations.archive.miniseed_files import files_in
from stations.spans import Span

_MOST_FIGURES = 80


def analyse(
    options: dict[str, Any], settings_of: Callable[[dict[str, Any], Source], Settings], table: str
) -> Findings:
    notes: list[str] = []
    window = Span(
        to_ns(options["start"]) if options["start"] else ALL_TIME.start_ns,
        to_ns(options["end"]) if options["end"] else ALL_TIME.end_ns,
    )
    if window.length_ns <= 0:
        raise InputError("--end must be after --start.")
    placings = _placings(options["stations"], table_options(options))
    source = FileSource(_indexes(options["files"], notes), _opened, placings)
    settings = settings_of(options, source)
    outcomes = _measured(settings, source, window)
    reference_place = source.places.get(getattr(settings, "reference", ""))
    report = Report(settings, outcomes, reference_place=reference_place)
    rows = list(TABLES[settings.name][table].rows(report))
    notes += notes_of(outcomes)
    if not report.measured:
        raise InputError(" ".join(notes_of(outcomes)[:3]))
    if not rows:
        raise InputError(f"There is nothing for the table {table!r}. {' '.join(notes[:3])}".strip())
    shown = [{name: "" if value is None else value for name, value in row.items()} for row in rows]
    return Findings(shown, lambda: _sheet(report), notes)


def _measured(settings: Settings, source: Source, window: Span) -> list[Outcome]:
    outcomes: list[Outcome] = []
    with tqdm(
        desc="Measuring", disable=None, leave=False, bar_format="{l_bar}{bar}| {remaining}"
    ) as bar:

        def tick(share: float) -> None:
            bar.update(len(outcomes) + share - bar.n)

        task = Task(settings, source, list(source.places), window, marked_cues(settings), tick)
        steps = steps_of(task)
        bar.reset(len(steps))
        for step in steps:
            outcomes.append(do_step(task, step))
    return outcomes


def _indexes(named: Sequence[Path], notes: list[str]) -> dict[str, FileIndex]:
    indexes = {}
    for path in tqdm(files_in(named), "Reading", disable=None, leave=False):
        try:
            with path.open("rb") as file:
                index = index_of(file)
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from error
        if index.stretches:
            indexes[str(path)] = index
            if index.damaged_bytes:
                notes.append(f"{path}: {index.damaged_bytes:,} damaged bytes are left out.")
        elif path in named:
            raise InputError(f"{path} holds no miniSEED of ground motion.")
    if not indexes:
        raise InputError("There is no miniSEED of ground motion in that.")
    return indexes


def _opened(name: str) -> IO[bytes]:
    return Path(name).open("rb")


def _placings(path: Path | None, options: TableOptions) -> list[Placing]:
    if path is None:
        return []
    try:
        with path.open("rb") as file:
            return read_placings(file.read(MAX_FILE_BYTES + 1), path.name, options)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def _sheet(report: Report) -> Any:
    from processing.surveys.reports.sheet import sheet_of

    drawing = FIGURES[report.settings.name]
    return sheet_of([*drawing.details(report)[:_MOST_FIGURES], *drawing.overview(report)])
