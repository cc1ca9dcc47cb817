from pathlib import Path

import click

from workbench.cli.options import choice, format_option
from workbench.cli.output import progress_shown
from workbench.cli.printing import print_rows, say
from workbench.cli.workspace_options import case_option, open_workspace, workspace_argument
from workbench.core.problems import InputError, Severity
from workbench.store.amounts import AMOUNT_CHANGES, amount_changes, has_amounts
from workbench.store.comparison import DIFFERENCES, affected, compare


@click.command("diff")
@workspace_argument
@click.option("--before", metavar="VERSION", type=int, help="By default, the version just before --after.")
@click.option("--after", metavar="VERSION", type=int, help="By default, the latest.")
@click.option(
    "--before-case", metavar="NAME", help="Take the earlier side from this case, such as a branch's parent."
)
@click.option(
    "--table",
    type=choice("differences", "amounts"),
    default="differences",
    help="The input values that differ, or the daily amounts that do.",
)
@click.option(
    "--limit",
    metavar="COUNT",
    type=click.IntRange(0),
    default=10_000,
    show_default=True,
    help="The most changed values, added rows and removed rows to list.",
)
@case_option
@format_option
def command(
    path: Path,
    before: int | None,
    after: int | None,
    before_case: str | None,
    table: str,
    limit: int,
    case: str,
    form: str,
) -> None:
    """Compare two versions of a case, or two cases of a workspace."""
    with open_workspace(path) as workspace:
        later = workspace.case(case, after)
        if before is None and before_case is None:
            before = max(
                (c.id for c in workspace.history(case) if c.id < later.version), default=later.version
            )
        earlier, clock = workspace.case(before_case or case, before), later.market.clock
        if table == "amounts" and not has_amounts(later.market):
            raise InputError(f"{later.market.title} has no amounts; settle each version with --as-of instead")
        with progress_shown() as progress:
            found = compare(earlier, later, limit * (table == "differences"), progress)
            if table == "amounts":
                amounts = amount_changes(earlier, later, affected(found, earlier, later), progress)
    if table == "amounts":
        print_rows(AMOUNT_CHANGES, amounts, clock, form)
    else:
        print_rows(DIFFERENCES, found.rows, clock, form)
    sides = f"from {earlier.name} version {earlier.version} to {later.name} version {later.version}"
    say(Severity.NOTE, f"{sides}: {found.words or 'no input differs'}")
    if table == "differences" and not found.is_whole:
        say(Severity.WARNING, f"only the first {limit:,} of each kind are listed; raise --limit")
    if table == "amounts" and (amounts["status"] == "incomplete").any():
        click.get_current_context().exit(1)
