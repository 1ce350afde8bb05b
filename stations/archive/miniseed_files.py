"""Reading miniSEED files of any size, a stretch at a time."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from rsn.errors import InputError
from rsn_agent.miniseed import Codes, Damage, Record, decode_only

_CHUNK_BYTES = 16_000_000
Items = list[tuple[Record | Damage, bytes]]


def files_in(paths: Sequence[Path]) -> list[Path]:
    """The files named, and those at any depth in the folders named, hidden ones aside."""
    found = []
    for path in paths:
        inside = sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]
        found += [one for one in inside if one == path or not one.name.startswith(".")]
    return list(dict.fromkeys(found))


def codes_in(path: Path) -> set[Codes]:
    found: set[Codes] = set()

    def note(codes: Codes) -> bool:
        found.add(codes)
        return False

    for _ in chunks_of(path, note):
        pass
    return found


def chunks_of(path: Path, wanted: Callable[[Codes], bool]) -> Iterator[Items]:
    """Each record or stretch of damage, with its bytes."""
    try:
        with path.open("rb") as file:
            rest = b""
            while data := rest + file.read(_CHUNK_BYTES):
                is_last = len(data) < len(rest) + _CHUNK_BYTES
                found = decode_only(data, wanted)
                items = [(one, data[one.offset : one.offset + one.length]) for one in found]
                last = items[-1][0] if items else None
                is_cut = isinstance(last, Damage) and last.unfinished and not is_last
                rest = items.pop()[1] if is_cut else b""
                yield items
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
