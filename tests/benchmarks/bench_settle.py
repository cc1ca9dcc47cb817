"""Settling the synthetic month from a workspace."""

from tests.benchmarks.harness import memory, ratio


def run(bench):
    case = bench.fleet()
    settling, reading = bench.beside_read_csv(case, "settle", bench.workspace(case), "--format", "csv")
    yield ratio("Settle a month from a workspace", settling.seconds, reading.seconds, 1, "`pandas.read_csv`")
    yield memory("Its peak memory", settling, 2)
