"""Settling the synthetic month with every real-time input, against the same month without them.

Every resource offers and clears all four reserves in every committed interval, and has a setpoint in every RUC
interval. A tenth of the committed days have a four-hour OOME instruction, a twentieth an hour on manual control,
and each resource has a cancelled start. `python -m tests.benchmarks.bench_real_time FLEET FOLDER` writes that case.
"""

import shutil
import sys
from functools import partial
from pathlib import Path

from tests.benchmarks.harness import memory, ratio

PRODUCTS = ("reg_up", "reg_down", "spin", "supp")
ZONES = 5


def run(bench):
    plain = bench.fleet()
    case = plain.with_name(f"{plain.name}-real-time")
    if not case.exists():
        bench.python("-m", "tests.benchmarks.bench_real_time", plain, f"{case}.part", repeats=1)
        Path(f"{case}.part").rename(case)
    without, with_all = bench.in_turn(
        *(partial(bench.workbench, "settle", bench.workspace(c), "--format", "csv") for c in (plain, case))
    )
    assert "RtOom5minAmt" in with_all.stdout
    work = "Settle the month with every real-time input"
    yield ratio(work, with_all.seconds, without.seconds, 2, "the month without them")
    yield memory("Its peak memory", with_all, 2)


def write_case(plain, folder):
    # Imported here, since the memory of the process that measures would count in its children's.
    import numpy as np
    import pandas as pd

    rng = np.random.default_rng(7)
    shutil.copytree(plain, folder, dirs_exist_ok=True)

    def read(table):
        return pd.read_csv(plain / f"{table}.csv")

    def write(table, *parts):
        pd.concat(parts).to_csv(folder / f"{table}.csv", index=False)

    def at(rows, hour):
        return rows["start"].str[:11] + f"{hour:02}:00"

    def priced(rows):
        return rows.assign(**{product: rng.uniform(0, 15, len(rows)).round(4) for product in PRODUCTS})

    def cleared(rows, market):
        mw = {product: rng.uniform(0, 10, len(rows)).round(1) for product in PRODUCTS}
        return rows.drop(columns="mw", errors="ignore").assign(market=market, **mw)

    resources, offers, commitments, meter = map(read, ("resources", "offers", "commitments", "meter"))
    write("resources", resources.assign(reserve_zone=np.arange(len(resources)) % ZONES + 1))
    write(
        "offers", offers.assign(emergency_max=offers["eco_max"] * 1.05, fixed_reg_up=2, fixed_contingency=3)
    )
    write("reserve_offers", priced(offers.loc[offers["kind"] == "market", ["resource", "market", "start"]]))
    times = pd.read_csv(plain / "prices.csv", nrows=31 * 312, usecols=["market", "start"]).drop_duplicates()
    write("reserve_prices", *(priced(times.assign(zone=zone + 1)) for zone in range(ZONES)))
    write("setpoints", meter.assign(mw=(meter["mw"] + rng.normal(0, 5, len(meter))).round(1)))

    days = commitments.sample(frac=0.1, random_state=1)
    spans = pd.DataFrame({"resource": days["resource"], "start": at(days, 14), "end": at(days, 18)})
    size = days["resource"].map(offers.groupby("resource")["eco_max"].first())
    types = rng.choice(["cap", "floor", "fixed"], len(days))
    write("oome", spans.assign(type=types, mw=size * 0.6, issuer="Central RC"))
    day_ahead = days["market"] == "DA"
    write("meter", meter, spans[day_ahead].assign(mw=size * 0.55))
    awarded = [cleared(read("awards"), "DA"), cleared(meter, "RT"), cleared(spans[day_ahead], "RT")]
    write("reserve_awards", *awarded)

    days = commitments.sample(frac=0.05, random_state=2)
    write("control_status", days[["resource"]].assign(start=at(days, 9), end=at(days, 10), status="manual"))
    free = offers[["resource", "start"]].drop_duplicates().merge(commitments, how="left")
    days = free[free["market"].isna()].drop_duplicates("resource")
    write(
        "cancelled_starts",
        days[["resource"]].assign(start=at(days, 12), cancelled_at=at(days, 11), startup_time_h=3),
    )


if __name__ == "__main__":
    write_case(Path(sys.argv[1]), Path(sys.argv[2]))
