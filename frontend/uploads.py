"""Tables that arrive through a form."""

from django.http import HttpRequest

from rsn.errors import InputError
from rsn.tables import TableOptions, table_options
from rsn.tables.limits import MAX_FILE_BYTES
from stations.models import Network


def uploaded_table(
    request: HttpRequest, field: str, network: Network
) -> tuple[bytes, str, TableOptions]:
    """The file's bytes and name, and how the form says to read it."""
    file = request.FILES.get(field)
    if file is None:
        raise InputError("Choose a file to import.")
    chosen = {
        name: request.POST.get(name) or None for name in ("time_zone", "date_order", "encoding")
    }
    # One byte more than the limit is enough for the reader to refuse it.
    return (
        file.read(MAX_FILE_BYTES + 1),
        file.name or field,
        table_options(chosen, network.time_zone),
    )
