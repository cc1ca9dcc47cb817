"""Reading files, folders and zips as one case."""

import re
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from workbench.core.assembly import assemble
from workbench.core.case import MemoryCase, Piece
from workbench.core.market import Market
from workbench.core.problems import InputError, Problem, Severity
from workbench.core.progress import Progress, silent
from workbench.core.sources import Source
from workbench.formats import limits, recognition
from workbench.formats.columns import match_headers
from workbench.formats.containers.files import FileFinder, InputFile, Measure, measuring_ahead, readable
from workbench.formats.containers.opening import MAYBE_TEXT, NOT_READ, sheets_of
from workbench.formats.containers.sheet import Sheet
from workbench.formats.declared import read_table
from workbench.formats.gathering import gathered
from workbench.formats.layouts import all_layouts
from workbench.formats.market_choice import choose_market
from workbench.formats.options import ReadOptions
from workbench.formats.read_ahead import read_ahead
from workbench.formats.recognition import Found
from workbench.formats.scan import Scan
from workbench.formats.values.text import quoted
from workbench.markets import MARKET_NAMES, market_named

Paths = Iterable[str | Path] | str | Path
_AS_THEY_COME = ReadOptions()
_WORTH_A_THREAD = 16 * limits.MIB
_FULL_PREVIEWS = 1000  # a year of five-minute files would otherwise hold half a gigabyte of them
_CHECKSUM_SHARE = 0.1  # of the time that a file takes


@dataclass
class FileReport:
    """What was made of one file or sheet. `assumptions` and `rows` are complete once it has been read."""

    name: str
    table: str = ""  # the declared table that it is read as
    layout: str = ""  # or the operator's layout
    assumptions: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    preview: list[list[str]] = field(default_factory=list)
    rows: int = 0
    columns: dict[str, str] = field(default_factory=dict)  # header: the column that it was matched to
    source: int = 0  # its number in `sources`; 0 if it is not read

    @property
    def recognised(self) -> str:
        return self.layout or self.table


class Reading:
    """Files that have been found and recognised. Their rows are read by `pieces`."""

    def __init__(
        self,
        sheets: Iterable[Sheet],
        options: ReadOptions,
        progress: Progress = silent,
        finder: FileFinder | None = None,
    ) -> None:
        self.options, self._progress, self._finder = options, progress, finder or FileFinder()
        self.sources: dict[int, Source] = {}
        self.warnings: list[Problem] = self._finder.warnings
        self.files: list[FileReport] = []
        self._refused = self._finder.problems
        self._to_read: list[tuple[Found, FileReport]] = []
        self._has_gaps = False
        found = list(self._looked_at(sheets))
        self.market: Market = choose_market(found, options)
        for sheet in found:
            self._recognise(sheet)
        if (mapping := options.mapping) and not any(sheet.mapping for sheet in found):
            headers = ", ".join(map(quoted, mapping.columns)) or "any"
            message = f"the mapping fits none of the files; expected a {mapping.table} file with its headers: {headers}"
            self._refused.append(Problem(Severity.ERROR, message, option="mapping"))

    def _looked_at(self, sheets: Iterable[Sheet]) -> Iterator[Found]:
        for number, sheet in enumerate(sheets):
            try:
                with readable(sheet.name):
                    found = recognition.looked_at(sheet, self.options.mapping)
            except InputError as refusal:
                self._refused += refusal.problems
                continue
            if number >= _FULL_PREVIEWS and found.heading:
                del found.heading.sample[1:]
            yield found

    def _recognise(self, found: Found) -> None:
        sheet, market = found.sheet, self.market
        if not found.layout:
            recognition.assign_table(found, market, self.options.table, self.options.mapping)
        heading = found.heading or found.likeliest_heading()
        if heading is None:
            self._note_empty(found)
            return
        report = FileReport(
            sheet.name, assumptions=sheet.assumptions, headers=heading.headers, preview=heading.sample
        )
        if found.layout or found.table:
            report.layout = found.layout.title if found.layout else ""
            if found.table:
                report.table = found.table.name
                match = match_headers(found.table, market.clock.zone, heading.headers, found.mapping)
                report.columns = {heading.headers[place]: name for name, place in match.places.items()}
            if heading.titles:
                sheet.assumptions.append(
                    f"The header is row {heading.place + 1}; the lines above it are titles."
                )
            self._to_read.append((found, report))
        elif recognition.is_result(market, sheet) or not recognition.looks_like_table(found):
            return
        else:
            self.warnings.append(recognition.unrecognised(found, market))
        self.files.append(report)
        found.top = []

    def _note_empty(self, found: Found) -> None:
        sheet = found.sheet
        name = sheet.file.path.name
        layouts = [
            each for each in all_layouts() if each.empty_name and re.search(each.empty_name, name, re.I)
        ]
        if layouts or found.table or (sheet.delimiter and sheet.file.path.suffix.lower() not in MAYBE_TEXT):
            message = "is empty, which leaves a gap in the prices" if layouts else "is empty"
            self.warnings.append(Problem(Severity.WARNING, message, sheet.name))
            table = found.table.name if found.table else ""
            self.files.append(
                FileReport(sheet.name, table, layouts[0].title if layouts else "", ["It is empty."])
            )
            self._has_gaps |= bool(layouts)

    def pieces(self) -> Iterator[Piece]:
        """Every good row, a bounded number at a time; then one `InputError` if any was bad."""
        problems = list(self._refused)
        scans: list[tuple[Found, Scan]] = []

        def read(progress: Progress) -> Generator[Piece, None, None]:
            return self._all_pieces(problems, scans, progress)

        try:
            is_large = sum(found.sheet.file.size for found, _ in self._to_read) > _WORTH_A_THREAD
            with closing(read_ahead(read, self._progress) if is_large else read(self._progress)) as pieces:
                yield from gathered(pieces, self.market.clock)
        finally:
            self._finder.close()
        problems += _mixed_date_orders([scan for _, scan in scans])
        for layout in all_layouts():
            if layout.review and (own := [scan for found, scan in scans if found.layout is layout]):
                layout.review(own)
        for _, scan in scans:
            self._take_warnings(scan.sheet)
        if not (problems or self._to_read or self._has_gaps):
            unread = [Problem(Severity.ERROR, w.message, w.file, option=w.option) for w in self.warnings]
            problems = unread or [
                Problem(Severity.ERROR, "found no tables; expected a case or an operator's file")
            ]
        if problems:
            raise InputError(problems)
        self._progress(1, "Read")

    def _take_warnings(self, sheet: Sheet) -> None:
        if sheet.warnings:
            self.warnings += [warning for warning in sheet.warnings if warning not in self.warnings[-500:]]

    def _all_pieces(
        self, problems: list[Problem], scans: list[tuple[Found, Scan]], progress: Progress
    ) -> Generator[Piece, None, None]:
        with measuring_ahead(dict.fromkeys(found.sheet.file for found, _ in self._to_read)) as measure:
            yield from self._read_in_turn(problems, scans, progress, measure)

    def _read_in_turn(
        self, problems: list[Problem], scans: list[tuple[Found, Scan]], progress: Progress, measure: Measure
    ) -> Iterator[Piece]:
        sheets_in: dict[InputFile, int] = {}
        for found, _ in self._to_read:
            sheets_in[found.sheet.file] = sheets_in.get(found.sheet.file, 0) + 1
        total, done = sum(file.size + 1 for file in sheets_in), 0.0
        counted: dict[tuple[str, ...], str] = {}
        for number, (found, report) in enumerate(self._to_read, start=1):
            sheet = found.sheet
            weight = (sheet.file.size + 1) / sheets_in[sheet.file] / total
            meter = _Meter(progress, f"Reading {sheet.name}", done, weight)
            done += weight
            assert found.heading is not None
            scan = Scan(
                sheet, found.heading, self.market, self.options, number, bool(found.layout), meter.reading
            )
            scans.append((found, scan))
            refused: list[Problem] = []
            try:
                with readable(sheet.name):
                    measure(sheet.file, meter.measuring)
                    self.sources[number], report.source = Source(sheet.name, sheet.file.checksum), number
                    if found.layout:
                        limits.check_count(sheet.name, sheet.most_rows(), limits.SERIES_ROWS, "rows")
                        yield from found.layout.read(scan)
                    elif found.table and not _is_copy(found, scan, counted):
                        yield from read_table(scan, found.table, found.mapping)
            except InputError as refusal:
                refused = refusal.problems
            problems += scan.finish() + refused
            report.rows = scan.rows
            self._take_warnings(sheet)
            if len(problems) > limits.PROBLEMS:
                problems.append(
                    Problem(Severity.ERROR, "reading stopped here, after so many problems", sheet.name)
                )
                return


@dataclass
class _Meter:
    """One sheet's part of the progress, which never goes back."""

    progress: Progress
    doing: str
    before: float
    weight: float
    share: float = 0

    def measuring(self, share: float) -> None:
        self._tell(share * _CHECKSUM_SHARE)

    def reading(self, share: float) -> None:
        self._tell(_CHECKSUM_SHARE + share * (1 - _CHECKSUM_SHARE))

    def _tell(self, share: float) -> None:
        self.share = max(self.share, share)
        self.progress(min(self.before + self.weight * self.share, 1), self.doing)


def _is_copy(found: Found, scan: Scan, counted: dict[tuple[str, ...], str]) -> bool:
    """Equal statement lines add up, so a second copy of their file would double every amount."""
    if not (found.table and found.table.repeats_count):
        return False
    sheet = found.sheet
    tab = sheet.name.removeprefix(sheet.file.name)
    first = counted.setdefault((found.table.name, sheet.file.checksum, tab), sheet.name)
    if first != sheet.name:
        scan.warn(f"is an exact copy of {first}, so its lines were not counted again")
    return first != sheet.name


def _mixed_date_orders(scans: list[Scan]) -> Iterator[Problem]:
    """Month first is no safe guess for one file when another of the same case has the day first."""
    day_first = next((scan for scan in scans if scan.conventions.shown_day_first), None)
    for scan in scans if day_first else []:
        if day_first and (doubt := scan.conventions.guessed_month_first):
            why = f"which is ambiguous, since {day_first.name} has the day first"
            yield scan.conventions.question("date_order", doubt, why)


def open_reading(paths: Paths, options: ReadOptions = _AS_THEY_COME, progress: Progress = silent) -> Reading:
    """Find and recognise the files. Only a missing path or an unsettled market is refused this early."""
    finder = FileFinder()

    def sheets() -> Iterator[Sheet]:
        for file in finder.find([paths] if isinstance(paths, str | Path) else paths):
            progress(0, f"Looking at {file.name}")
            if (suffix := file.path.suffix.lower()) in NOT_READ:
                message = f"was not read, since {suffix} files are not; save it as .xlsx, .csv or .zip"
                finder.warnings.append(Problem(Severity.WARNING, message, file.name))
            try:
                with readable(file.name):
                    found = sheets_of(file, options.encoding)
                if not found and suffix == ".json":
                    raise limits.refusal(
                        file.name, "found JSON that is not a table; expected a list of records"
                    )
            except InputError as refusal:
                if file.named or _may_be_table(file):
                    finder.problems += refusal.problems
                continue
            yield from found

    try:
        return Reading(sheets(), options, progress, finder)
    finally:
        finder.close()


def _may_be_table(file: InputFile) -> bool:
    """Notes and stray files that cannot be read as text are no reason to refuse a case."""
    if file.path.suffix.lower() not in (*MAYBE_TEXT, ".json"):
        return True
    return any(recognition.table_named(market_named(name), file.path.stem) for name in MARKET_NAMES)


def read_case(paths: Paths, options: ReadOptions = _AS_THEY_COME, progress: Progress = silent) -> MemoryCase:
    reading = open_reading(paths, options, progress)
    return assemble(reading.market, reading.pieces(), reading.sources, reading.warnings)
