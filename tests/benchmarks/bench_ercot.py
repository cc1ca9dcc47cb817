"""A month of ERCOT's 60-day DAM generation resource file, against a bare read of it."""

import csv
import io
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.harness import Bench, Figure, memory, ratio

DAYS, CONFIGURATIONS = 31, 3
SERVICES = {
    "RegUp": ("RegUp",),
    "RegDown": ("RegDown",),
    "RRS": ("RRSPFR", "RRSFFR", "RRSUFR"),
    "ECRS": ("ECRSSD",),
    "NonSpin": ("NonSpin",),
}


def write_file(path, resources):
    """In ERCOT's own layout. A quarter of the names are configurations of trains, and the rest single units.

    About a third of the rows have an award and a three-part offer, far more than in ERCOT's real files.
    """
    random = np.random.default_rng(8)
    trains = resources // 4 // CONFIGURATIONS
    names = [f"SITE{t}_CC1_{c + 1}" for t in range(trains) for c in range(CONFIGURATIONS)]
    singles = resources - len(names)
    names += [f"UNIT{n}_G1" for n in range(singles)]
    plant = np.r_[np.repeat(np.arange(trains), CONFIGURATIONS), trains + np.arange(singles)]
    size = np.r_[np.tile(np.arange(CONFIGURATIONS), trains), np.zeros(singles, int)]
    hour, name = np.repeat(np.arange(24), resources), np.tile(np.arange(resources), 24)
    lsl = (60 + 70 * size + random.integers(0, 40, resources))[name]
    with Path(path).open("w", newline="") as file:
        for day in range(DAYS):
            first, last = random.integers(0, 12, plant[-1] + 1), random.integers(6, 26, plant[-1] + 1)
            running = np.where(plant[name] < trains, (hour // 5 + plant[name]) % CONFIGURATIONS, 0)
            awarded = (hour >= first[plant[name]]) & (hour < last[plant[name]]) & (size[name] == running)
            offers = (plant[name] % 7 != 0) & (awarded | (hour % 2 == 0))

            def offered(values, offers=offers):
                return np.where(offers, np.round(values, 2), np.nan)

            rows = {
                "Delivery Date": f"01/{day + 1:02}/2025",
                "Hour Ending": hour + 1,
                "QSE": "QEXAMPLE",
                "DME": "YEXAMPLE",
                "Resource Name": np.array(names)[name],
                "Resource Type": np.where(plant[name] < trains, "CCGT90", "SCGT90"),
            }
            base = random.uniform(15, 30, len(hour))
            for point in range(10):
                used = offers & (point < 3 + name % 8)
                rows[f"QSE submitted Curve-MW{point + 1}"] = offered(lsl + 15.5 * point, used)
                rows[f"QSE submitted Curve-Price{point + 1}"] = offered(base + 1.37 * point, used)
            for warmth, factor in (("Hot", 31.7), ("Inter", 36.1), ("Cold", 44.3)):
                rows[f"Start Up {warmth}"] = offered(lsl * factor)
            rows |= {"Min Gen Cost": offered(base + 4), "HSL": lsl + 140, "LSL": lsl}
            rows["Resource Status"] = np.where(plant[name] % 3 == 0, "ON", "OFF")
            rows["Awarded Quantity"] = np.where(
                awarded, np.round(lsl + random.uniform(0, 140, len(hour)), 1), np.nan
            )
            rows["Settlement Point Name"] = np.char.add("NODE", plant[name].astype(str))
            rows["Energy Settlement Point Price"] = np.round(random.normal(29, 8, len(hour)), 2)
            for service, kinds in SERVICES.items():
                sells = name % 5 == 0
                rows |= {f"{kind} Awarded": offered(awarded * 4.5, sells) for kind in kinds}
                rows[f"{service} MCPC"] = offered(1.25 + hour / 10, sells)
            pd.DataFrame(rows).to_csv(file, index=False, header=day == 0)


def run(bench: Bench) -> Iterator[Figure]:
    resources = bench.resources * 6 // 5
    case = bench.folder / f"ercot-disclosure-{resources}x{DAYS}"
    if not (path := case / "60d_DAM_Gen_Resource_Data.csv").exists():
        case.mkdir(exist_ok=True)
        bench.python("-m", "tests.benchmarks.bench_ercot", part := case / "unfinished", resources, repeats=1)
        part.rename(path)
    settled, reading = bench.beside_read_csv(case, "settle", case, "--format", "csv")
    periods = list(csv.DictReader(io.StringIO(settled.stdout)))
    assert len({period["operating_day"] for period in periods}) == DAYS
    assert any(float(period["amount"]) < 0 for period in periods)
    work = f"Settle an ERCOT disclosure file of {resources:,} resources and {DAYS} days"
    yield ratio(work, settled.seconds, reading.seconds, 4, "a bare pandas.read_csv")
    yield memory("Its peak memory", settled, 2)


if __name__ == "__main__":
    write_file(sys.argv[1], int(sys.argv[2]))
