"""Importing a month into a new workspace, against only reading its files."""

import sys
from collections.abc import Iterator
from pathlib import Path

from tests.benchmarks.harness import Bench, Figure, memory, ratio


def run(bench: Bench) -> Iterator[Figure]:
    workspace, month = bench.folder / "import.workbench", bench.fleet()

    def clear():
        for path in bench.folder.glob(f"{workspace.name}*"):
            path.unlink()

    yardstick = "`pandas.read_csv`"
    whole, reading = bench.beside_read_csv(month, "import", workspace, month, before=clear)
    yield ratio(
        f"Import a month of {bench.resources:,} resources", whole.seconds, reading.seconds, 4, yardstick
    )
    yield memory("Its peak memory", whole, 2)
    tenth = bench.workbench(
        "import", workspace, bench.fleet(resources=max(1, bench.resources // 10)), before=clear
    )
    yield ratio("Import ten times the rows", whole.seconds, tenth.seconds, 11, "a tenth of them")

    if not (by_time := month.with_name(f"{month.name}-by-time")).exists():
        bench.python("-m", "tests.benchmarks.bench_import", month, f"{by_time}.part", repeats=1)
        Path(f"{by_time}.part").rename(by_time)
    whole, reading = bench.beside_read_csv(by_time, "import", workspace, by_time, before=clear)
    yield ratio(
        "Import the month with its rows in order of time", whole.seconds, reading.seconds, 4, yardstick
    )
    clear()


def sort_by_time(case, folder):
    """As operators publish: every location for one interval, and then the next interval."""
    from pyarrow import csv, string

    folder.mkdir(exist_ok=True)
    for path in case.glob("*.csv"):
        with path.open() as stream:
            header = stream.readline()
        as_text = csv.ConvertOptions(column_types=dict.fromkeys(header.strip().split(","), string()))
        rows = csv.read_csv(path, convert_options=as_text)
        with (folder / path.name).open("wb") as stream:
            stream.write(header.encode())
            plain = csv.WriteOptions(include_header=False, quoting_style="none")
            csv.write_csv(rows.sort_by("start") if "start" in rows.column_names else rows, stream, plain)


if __name__ == "__main__":
    sort_by_time(Path(sys.argv[1]), Path(sys.argv[2]))
