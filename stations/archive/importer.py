"""`rsn import waveforms`."""

import sys
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.utils import timezone
from tqdm import tqdm

from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn.importer import Importer
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform_now
from rsn.ledger.transactions import owing
from rsn_agent.miniseed import Codes, Damage
from rsn_agent.segments import Segment, join
from stations import requests, streams
from stations.archive.deriving import derive_continuous
from stations.archive.filing import file_directly
from stations.archive.miniseed_files import Items, chunks_of, codes_in, files_in
from stations.archive.writing import set_aside, set_samples_aside
from stations.ingest import clock_faults
from stations.ingest.parsing import fault_of
from stations.models import Network, SetAside, Site, Stream
from stations.networks import ensure_network, network_named
from stations.signals import data_arrived
from stations.spans import Span, merged
from stations.tasks import SEAL


class WaveformImporter(Importer):
    help = "miniSEED 2 or 3, from files or folders, for sites that the network owns."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--skip-unknown", action="store_true", help="pass over the records of other sites"
        )
        parser.add_argument(
            "--no-detection", action="store_true", help="do not search this data for events"
        )

    def run(self, files: Sequence[Path], slug: str, options: dict[str, Any]) -> str:
        network = network_named(slug)
        bringing = _Import(network)
        paths = bringing.check(files, skips_unknown=options["skip_unknown"])
        ensure_network(slug, public=options["public"])
        for path in _progress(paths, "Importing"):
            for items in chunks_of(path, lambda codes: codes.site in bringing.sites):
                bringing.add(path, items)
        bringing.finish(is_searched=not options["no_detection"])
        return (
            f"{slug}: {len(paths)} files read; {bringing.new:,} of {bringing.samples:,} samples "
            f"new; {bringing.set_aside} pieces set aside."
        )


class _Import:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.sites = {site.code: site for site in network.own_sites.select_related("network")}
        self.samples = self.new = self.set_aside = 0
        self._streams: dict[Codes, Stream] = {}
        self._site_of: dict[Path, Site] = {}
        self._spans: dict[tuple[Stream, float], list[Span]] = defaultdict(list)

    def check(self, named: Sequence[Path], *, skips_unknown: bool) -> list[Path]:
        """The files that hold something to import. Whatever is refused, is refused here."""
        codes: dict[Codes, Path] = {}
        for path in _progress(files_in(named), "Checking"):
            found = codes_in(path)
            if not found and path in named:
                raise InputError(f"{path} holds no miniSEED.")
            if not found:
                tqdm.write(f"Passed over {path}, which holds no miniSEED.", sys.stderr)
            if not skips_unknown and (unknown := {c.site for c in found} - self.sites.keys()):
                raise InputError(
                    f"{path} holds {', '.join(sorted(unknown))}, which {self.network.slug} does "
                    "not own. Import the stations first, or pass them over with --skip-unknown."
                )
            for one in sorted(one for one in found if one.site in self.sites):
                codes[one], self._site_of[path] = path, self.sites[one.site]
        if not codes:
            raise InputError(f"There is no miniSEED of {self.network.slug}'s sites in that.")
        with owing():
            for one, path in codes.items():
                try:
                    channel = streams.channel_of(self.sites[one.site], one.location, one.channel)
                except InputError as error:
                    raise InputError(f"{path}: {error}") from error
                self._streams[one] = streams.recorded_stream(channel)
        return list(self._site_of)

    def add(self, path: Path, items: Items) -> None:
        found: dict[Stream, list[Segment]] = defaultdict(list)
        for item, raw in items:
            if reason := fault_of(item):
                detail = f"{path.name}: {reason}"
                set_aside(self._site_of[path], SetAside.Reason.DAMAGED, detail, raw)
                self._report(f"Damaged record: {detail}")
            elif not isinstance(item, Damage):
                found[self._streams[item.codes]].append(item.segment)
        for stream, segments in found.items():
            self._file(stream, segments)

    def finish(self, *, is_searched: bool) -> None:
        by_site: dict[Site, list[Span]] = defaultdict(list)
        for (stream, rate_hz), spans in _progress(list(self._spans.items()), "Decimating"):
            for span in spans:
                derive_continuous(stream, rate_hz, span)
            by_site[stream.site] += spans
        for site, found in by_site.items():
            spans = merged(found, SECOND_NS)
            with owing():
                requests.close_what_is_held(site)
                kinds = (spans, []) if is_searched else ([], spans)
                data_arrived.send(Site, site=site, continuous=kinds[0], requested=kinds[1])
        seals = Work.objects.filter(job=SEAL.name, scope=self.network.slug)
        perform_now(seals.exclude(key__endswith=str(timezone.now().date())))

    def _file(self, stream: Stream, segments: list[Segment]) -> None:
        self.samples += sum(map(len, segments))
        sound, faults = clock_faults.sift(segments, clock_faults.installed_ns(stream.channel))
        for reason, faulty in faults.items():
            for segment in join(faulty):
                self._report(f"{reason.label}: {set_samples_aside(stream, reason, segment)}")
        runs = join(sorted(sound, key=lambda segment: segment.start_ns))
        new, contradicting = file_directly(stream, runs)
        self.new += new
        if contradicting:
            self._report(
                f"{stream}: {contradicting:,} samples contradict others for the same time. The "
                "archive's rule has chosen one version, and the 50 Hz stream is left as it was."
            )
        for run in runs:
            key = stream, float(f"{run.rate_hz:.3g}")
            spans = [*self._spans[key], Span(run.start_ns, run.end_ns)]
            self._spans[key] = merged(spans, SECOND_NS)

    def _report(self, text: str) -> None:
        self.set_aside += 1
        if self.set_aside <= 20:
            tqdm.write(f"Set aside. {text}", sys.stderr)


def _progress(items: list[Any], what: str) -> Any:
    return tqdm(items, what, disable=None, leave=False)
