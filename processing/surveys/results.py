"""A run's stored findings, as a report, and who may see them."""

from django.db.models import QuerySet

from processing.surveys.displacements import movements_of
from processing.surveys.measuring import steps
from processing.surveys.models import Run, Study, Survey
from processing.surveys.packing import from_plain, unpack
from processing.surveys.reports.report import Choice, Report
from processing.surveys.tasks import RUN
from stations.access import Right, Visitor, networks_for


def surveys_for(visitor: Visitor) -> QuerySet[Survey]:
    rows = Survey.objects.filter(network__in=networks_for(visitor, Right.VIEW))
    return rows.select_related("network").defer("placings")


def studies_for(visitor: Visitor) -> QuerySet[Study]:
    rows = Study.objects.filter(network__in=networks_for(visitor, Right.VIEW))
    return rows.select_related("network", "survey").defer("survey__placings")


def runs_for(visitor: Visitor) -> QuerySet[Run]:
    rows = Run.objects.filter(study__network__in=networks_for(visitor, Right.VIEW))
    return rows.select_related("study__network")


def report_of(run: Run, choice: Choice) -> Report:
    outcomes = [unpack(one) for one in run.findings.values_list("outcome", flat=True)]
    is_local = any(one.place and one.place.is_local for one in outcomes)
    movements = movements_of(run.study.network, is_local=is_local)
    return Report(run.study.settings, outcomes, choice, movements, from_plain(run.reference_place))


def notes_of(report: Report) -> list[str]:
    return steps.notes_of(report.outcomes)


def is_stalled(run: Run) -> bool:
    """Its job kept failing, and an administrator must retry it."""
    return not run.is_finished and RUN.owed(run.pk).stopped().exists()
