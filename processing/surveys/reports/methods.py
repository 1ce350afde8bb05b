"""Every method's tables and figures, by the method's name. The first table is its main one."""

from types import ModuleType

from processing.surveys.reports import (
    array_figures,
    array_tables,
    polarization_figures,
    polarization_tables,
    ratio_figures,
    ratio_tables,
)
from processing.surveys.reports.report import Table

TABLES: dict[str, dict[str, Table]] = {
    "polarization": polarization_tables.TABLES,
    "ratios": ratio_tables.TABLES,
    "array": array_tables.TABLES,
}
# Each has `overview`, of the whole study, and `details`, of the chosen station or else of all.
FIGURES: dict[str, ModuleType] = {
    "polarization": polarization_figures,
    "ratios": ratio_figures,
    "array": array_figures,
}
