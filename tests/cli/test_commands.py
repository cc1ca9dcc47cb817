import csv
import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.benchmarks.fleet import write_fleet

CASES = sorted(path.name for path in (Path(__file__).parents[1] / "cases").iterdir() if path.is_dir())


def amounts(result):
    return [row["amount"] for row in csv.DictReader(io.StringIO(result.stdout))]


def append(path, *lines):
    path.write_text(path.read_text() + "\n".join(lines) + "\n")


@pytest.mark.parametrize("name", CASES)
def test_every_worked_case_checks(run, cases, name):
    result = run("check", cases / name)
    assert (result.exit_code, ": ok" in result.stdout) == (0, True), result.output


@pytest.mark.parametrize("name", ["real-prices-march-2022", "real-prices-november-2025", "real-ercot-dam"])
def test_the_cases_on_operators_files_check(run, shared, name):
    result = run("check", shared / "cases" / name)
    assert (result.exit_code, ": ok" in result.stdout) == (0, True), result.output


def test_the_cases_from_ercots_protocols_check(run, shared):
    folders = sorted((shared / "cases" / "ercot").iterdir())
    result = run("check", *folders)
    assert (result.exit_code, result.stdout.count(": ok")) == (0, len(folders)), result.output


def test_check_fails_on_one_cent(run, deck):
    expected = deck / "expected" / "periods.csv"
    expected.write_text(expected.read_text().replace("-64800.00", "-64800.01"))
    result = run("check", deck)
    assert result.exit_code == 1
    assert "periods: 1 difference" in result.stdout
    assert "-64800.01" in result.stdout


def test_check_refuses_a_case_with_nothing_to_check(run, deck):
    shutil.rmtree(deck / "expected")
    assert run("check", deck).exit_code == 2


def test_settle_as_csv_json_and_table(run, deck):
    assert amounts(run("settle", deck, "--format", "csv")) == ["-64800.00", "-48000.00", "-48000.00"]
    first = json.loads(run("settle", deck, "--format", "json").stdout)[0]
    assert (first["start"], first["amount"]) == ("2023-10-02T00:00:00-05:00", -64800)
    assert "-64,800.00  complete" in run("settle", deck).stdout


def test_a_setting_and_a_range_of_days(run, deck):
    result = run(
        "settle",
        deck,
        "--format",
        "csv",
        "--set",
        "multi_day_rule=off",
        "--from",
        "2023-10-03",
        "--to",
        "2023-10-03",
    )
    assert amounts(result) == [f"-{24 * (500 + 5000 - 2500)}.00"]


def test_a_zip_of_a_case_settles_like_the_folder(run, deck, tmp_path):
    archive = shutil.make_archive(tmp_path / "case", "zip", tmp_path, "deck")
    assert run("check", archive).exit_code == 0


def test_an_incomplete_amount_exits_1_and_names_the_value(run, cases):
    result = run("settle", cases / "missing-price", "--format", "csv")
    assert (result.exit_code, amounts(result)) == (1, ["-64800.00", ""])
    assert "no DA price at PRAIRIE for Tue Oct 3 06:00" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "lesser_of=least"], "found 'least' for lesser_of; expected part or interval"),
        (["--set", "leser_of=part"], "found the setting 'leser_of'"),
        (["--table", "hours"], "found the table 'hours'"),
        (["--resource", "NOBODY"], "found the unknown resource 'NOBODY'"),
        (["--from", "someday"], "expected a date"),
        (["--from", "2023-10-04", "--to", "2023-10-02"], "the first day is after the last"),
        (["--case", "what-if"], "none of the paths is a workspace"),
    ],
)
def test_a_wrong_option_is_refused(run, deck, arguments, message):
    result = run("settle", deck, *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_every_problem_is_reported_and_the_workspace_is_unchanged(run, deck, tmp_path):
    workspace = tmp_path / "w.workbench"
    run("import", workspace, deck)
    before = workspace.read_bytes()
    append(deck / "offers.csv", "PRAIRIE_ST1,DA,market,2023-10-04T00:00,,72,300,200,500,1,2,3,block,200,42")
    append(deck / "commitments.csv", "NOBODY,DA,2023-10-02T00:00,2023-10-03T00:00,")
    append(deck / "meter.csv", "PRAIRIE_ST1,2023-11-05T01:30,,100")
    append(deck / "prices.csv", "PRAIRIE,DA,2023-10-02T05:00,,26")
    result = run("import", workspace, deck)
    assert result.exit_code == 2
    for place in (
        "offers.csv, row 6, column eco_min",
        "commitments.csv, row 4, column resource",
        "meter.csv, row 3, column start",
        "prices.csv, row 4, column lmp",
        "prices.csv, row 2 has 25",
    ):
        assert place in result.stderr
    assert workspace.read_bytes() == before


def test_a_workspace_holds_named_cases(run, cases, tmp_path):
    workspace = tmp_path / "w.workbench"
    run("import", workspace, cases / "deck-72h-offer-42")
    run("import", workspace, cases / "deck-72h-offer-30", "--case", "low")
    assert amounts(run("settle", workspace, "--format", "csv"))[1] == "-48000.00"
    assert amounts(run("settle", workspace, "--format", "csv", "--case", "low"))[1] == "0.00"
    assert "its cases are: main, low" in run("settle", workspace, "--case", "high").stderr


def test_a_workspace_and_a_file_are_read_together(run, cases, tmp_path):
    workspace, price = tmp_path / "w.workbench", tmp_path / "prices.csv"
    run("import", workspace, cases / "missing-price")
    price.write_text("location,market,start,lmp\nPRAIRIE,DA,2023-10-03T06:00,25\n")
    assert amounts(run("settle", workspace, price, "--format", "csv")) == ["-64800.00", "-48000.00"]


def test_explain_prints_each_amount_with_its_values(run, deck):
    result = run("explain", deck, "--resource", "PRAIRIE_ST1", "--day", "2023-10-02")
    assert "−max(0, $124,800.00 − $60,000.00) = −$64,800.00" in result.stdout
    assert "= $12,000.00 × 60 min ÷ 1,440 min = $500.00" in result.stdout


def test_the_window_is_refused_without_a_display_or_a_path(run, deck, monkeypatch):
    assert "no such file, folder or command" in run("setle").stderr
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(sys, "platform", "linux")
    assert "there is no display" in run(deck).stderr


def test_the_commands_without_a_window_never_import_qt(deck, tmp_path):
    commands = [
        ["settle", deck],
        ["check", deck],
        ["import", tmp_path / "w.workbench", deck],
        ["explain", deck, "--resource", "PRAIRIE_ST1", "--day", "2023-10-02"],
        ["--help"],
    ]
    script = f"""
import sys
from workbench.cli import workbench
for command in {[list(map(str, command)) for command in commands]}:
    assert not workbench(command, standalone_mode=False)
assert "workbench.markets.spp" in sys.modules and "PySide6" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_a_statement_file_that_the_workspace_holds_counts_once(run, cases, tmp_path):
    run("import", tmp_path / "w.workbench", cases / "variances")
    result = run(
        "settle",
        tmp_path / "w.workbench",
        cases / "variances" / "statements.csv",
        "--table",
        "variances",
        "--format",
        "json",
    )
    assert json.loads(result.stdout)[0]["theirs"] == -55188
    assert "already in the workspace" in result.stderr


@pytest.mark.parametrize(
    ("submitted", "amount"), [("09:30:00.000", "-84000.00"), ("09:30:00.400", "-64800.00")]
)
def test_an_offer_a_fraction_of_a_second_late_is_late(run, deck, submitted, amount):
    append(
        deck / "offers.csv",
        f"PRAIRIE_ST1,DA,market,2023-10-02T00:00,2023-10-01T{submitted},72,100,200,500,6000,9000,12000,block,200,50",
    )
    assert amounts(run("settle", deck, "--format", "csv"))[0] == amount


def test_a_large_workspace_settles_on_several_cores_as_its_folder_does(run, tmp_path):
    """A process of its own, since one with other threads never forks."""
    write_fleet(tmp_path / "fleet", 170, 20)
    command = [sys.executable, "-m", "workbench"]
    subprocess.run(
        [*command, "import", tmp_path / "w.workbench", tmp_path / "fleet"], check=True, capture_output=True
    )
    forked = subprocess.run(
        [*command, "settle", tmp_path / "w.workbench", "--format", "csv"],
        check=True,
        capture_output=True,
        text=True,
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["fleet", "w.workbench"]
    assert forked.stdout.count("\n") > 1500
    assert forked.stdout == run("settle", tmp_path / "fleet", "--format", "csv").stdout


def test_settling_leaves_no_log_beside_the_workspace(run, cases, tmp_path):
    run("import", tmp_path / "w.workbench", cases / "da-1")
    subprocess.run(
        [sys.executable, "-m", "workbench", "settle", tmp_path / "w.workbench"],
        check=True,
        capture_output=True,
    )
    assert [path.name for path in tmp_path.iterdir()] == ["w.workbench"]


@pytest.mark.parametrize("importing", [False, True], ids=["settle", "import"])
def test_a_refusal_names_the_table_that_was_not_read(run, deck, tmp_path, importing):
    (deck / "resources.csv").rename(deck / "fleet list.csv")
    refused = run(*(("import", tmp_path / "w.workbench") if importing else ("settle",)), deck)
    assert refused.exit_code == 2
    assert "found the unknown resource 'PRAIRIE_ST1'" in refused.stderr
    assert "warning: fleet list.csv: this table is not recognized" in refused.stderr


def test_a_name_with_a_line_break_is_reported_on_one_line(run, deck):
    append(deck / "commitments.csv", '"TWO\nLINES",DA,2023-10-08T00:00,2023-10-09T00:00')
    (line,) = run("settle", deck).stderr.splitlines()
    assert "found the unknown resource 'TWO\\nLINES'" in line
