"""A backup's list of its own contents."""

import json
import zlib
from dataclasses import asdict, dataclass
from zipfile import BadZipFile, ZipFile

from tqdm import tqdm

from rsn.errors import InputError
from rsn.stored_files import digest_of

FORMAT = 1
NAME = "manifest.json"
SECRET_KEY = "secret-key"


@dataclass(frozen=True)
class Manifest:
    format: int
    version: str
    made_at: str
    migrations: list[list[str]]  # The newest of each app, as its label and name
    rows: dict[str, int]  # By table
    files: dict[str, str]  # The member that holds each path of the archive
    sha256: dict[str, str]  # By member
    faulty: list[str]  # The archive's files that were missing, or not as the index says

    @property
    def summary(self) -> str:
        when = self.made_at[:19].replace("T", " ")
        return f"{sum(self.rows.values()):,} rows and {len(self.files):,} files, as of {when} UTC."

    @property
    def fault(self) -> str:
        return (
            f"{len(self.faulty)} of the archive's files were missing or changed when it was taken, "
            f"such as {self.faulty[0]}"
        )

    def write(self, backup: ZipFile) -> None:
        backup.writestr(NAME, json.dumps(asdict(self), indent=0))


def member_of(table: str) -> str:
    return f"tables/{table}.jsonl"


def verified(backup: ZipFile) -> Manifest:
    """Reads all of it. ZIP's own checksum covers the manifest, which has those of the rest."""
    member = NAME
    try:
        fields = json.loads(backup.read(NAME))
        if fields["format"] > FORMAT:
            raise InputError(f"{backup.filename} is from a later RSN, {fields['version']}.")
        manifest = Manifest(**fields)
        for member, expected in tqdm(manifest.sha256.items(), "Checking", disable=None):
            with backup.open(member) as file:
                if digest_of(file) != expected:
                    raise ValueError("its checksum differs")
    except (BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        raise damaged(backup.filename, f"{member}: {error}") from error
    except (OSError, RuntimeError) as error:  # A damaged header can claim a password or a method.
        raise damaged(backup.filename, f"{member} cannot be read: {error}") from error
    return manifest


def damaged(name: object, cause: object) -> InputError:
    return InputError(f"{name} is damaged, or is no backup of RSN's ({cause}).")
