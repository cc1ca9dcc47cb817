from pathlib import Path

import click

from workbench.cli.options import choice, format_option
from workbench.cli.printing import print_rows
from workbench.cli.workspace_options import case_option, open_workspace, workspace_argument
from workbench.core.clock import CENTRAL
from workbench.store import audit


@click.command("history")
@workspace_argument
@click.option(
    "--table",
    type=choice("log", "sources", "cases"),
    default="log",
    help="The case's changes, the files that it imported, or the workspace's cases.",
)
@case_option
@format_option
def command(path: Path, table: str, case: str, form: str) -> None:
    """List a case's versions: every import and edit, and whether it is in force."""
    with open_workspace(path) as workspace:
        if table == "cases":
            print_rows(audit.CASES, audit.case_rows(workspace), CENTRAL, form)
            return
        stored = workspace.case(case)
        if table == "log":
            print_rows(audit.LOG, audit.log_rows(workspace, case), stored.market.clock, form)
        else:
            print_rows(audit.SOURCES, audit.source_rows(stored), stored.market.clock, form)
