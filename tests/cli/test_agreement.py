"""The commands agree with each other: in their help, and in what they refuse to write."""

import csv
import io
import shutil

import click
import pytest

from workbench.cli import workbench

UNIT = ("--resource", "PRAIRIE_ST1")
WRITERS = {
    "export": ("export",),
    "plan": ("plan", "--scenario", "da-1", *UNIT, "--start", "2023-10-09"),
    "study": ("study", *UNIT, "--from", "2023-10-02"),
    "package": ("dispute", "package", *UNIT, "--day", "2023-10-02"),
}


def every_command(command=workbench, name="workbench"):
    yield name, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for inner in command.list_commands(context):
            yield from every_command(command.get_command(context, inner), f"{name} {inner}")


def test_every_option_says_what_it_is_for():
    options = [
        (name, option)
        for name, command in every_command()
        for option in command.params
        if isinstance(option, click.Option)
    ]
    assert len(options) > 100
    assert [(name, option.opts) for name, option in options if not (option.help or "").endswith(".")] == []
    assert [
        (name, option.opts) for name, option in options if option.multiple and "repeated" not in option.help
    ] == []


@pytest.mark.parametrize("writer", WRITERS.values(), ids=WRITERS)
def test_no_command_writes_over_its_input(qapp, run, cases, tmp_path, writer):
    packed = tmp_path / "case.zip"
    shutil.make_archive(tmp_path / "case", "zip", cases / "variances")
    before = packed.read_bytes()
    result = run(*writer, packed, "--output", packed)
    assert (result.exit_code, "an input" in result.stderr, packed.read_bytes()) == (2, True, before)


@pytest.mark.parametrize("writer", WRITERS.values(), ids=WRITERS)
def test_a_files_name_is_never_given_to_a_folder(qapp, run, cases, tmp_path, writer):
    result = run(*writer, cases / "variances", "--output", tmp_path / "out.csv")
    assert (result.exit_code, "found .csv; expected" in result.stderr, list(tmp_path.iterdir())) == (
        2,
        True,
        [],
    )


@pytest.mark.parametrize("name", ["taken", "taken.zip", "taken.xlsx"])
def test_a_study_is_written_as_its_name_asks_with_its_settings(run, cases, tmp_path, name):
    """The study's 30 hours leave six on Day 2, which only the rule makes ineligible."""
    asked = (*WRITERS["study"], "--to", "2023-10-04", "--price", 48, "--set", "multi_day_rule=off")
    assert run(*asked, cases / "da-2", "--output", tmp_path / name).exit_code == 0
    assert (tmp_path / name).is_file() == ("." in name)
    intervals = run("settle", tmp_path / name, "--table", "intervals", "--format", "csv").stdout
    assert [row["class"] for row in csv.DictReader(io.StringIO(intervals))] == ["scuc"] * 24 + ["normal"] * 6


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("template spp t.zip", "found .zip; expected .xlsx or the name of a folder"),
        ("lesson gaming --handout h.docx", "found .docx; expected .pdf"),
        ("lesson --handout h.pdf", "name the lesson"),
        ("lesson gamming", "or one of make-whole, gaming"),
        ("history deck", "found a folder; expected a workspace"),
        ("dispute list deck", "found a folder; expected a workspace"),
        ("campaign show deck Summer", "found a folder; expected a workspace"),
        ("study deck --resource PRAIRIE_ST1 --from 2023-10-02 --price 1e300", "found the price 1e+300"),
        ("trace w.workbench --table offers --where kind", "expected COLUMN=VALUE"),
    ],
)
def test_a_slip_is_refused_in_words_and_writes_nothing(run, deck, monkeypatch, arguments, said):
    monkeypatch.chdir(deck.parent)
    result = run(*arguments.split())
    assert (result.exit_code, said in result.stderr, list(deck.parent.iterdir())) == (2, True, [deck])
