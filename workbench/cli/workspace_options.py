"""What the commands that work on one workspace share."""

import functools
from pathlib import Path
from typing import Any

import click

from workbench.cli.options import PATH, Command
from workbench.core.problems import InputError
from workbench.store.workspace import MAIN, Workspace

workspace_argument = click.argument("path", metavar="WORKSPACE", type=PATH)
case_option = click.option(
    "--case", metavar="NAME", default=MAIN, help="The workspace's case; by default, main."
)


def open_workspace(path: Path) -> Workspace:
    if path.is_dir():
        raise InputError(
            f"{path}: found a folder; expected a workspace, which `workbench import` makes of one"
        )
    return Workspace.open(path)


def in_workspace(function: Command) -> Command:
    """Takes WORKSPACE and --case, and passes the open `workspace` and its `case`."""

    @functools.wraps(function)
    def opened(path: Path, case: str, **rest: Any) -> Any:
        with open_workspace(path) as workspace:
            return function(workspace=workspace, case=workspace.case(case), **rest)

    return workspace_argument(case_option(opened))


def set_in_force(path: Path, case: str, version: int, in_force: bool) -> None:
    with open_workspace(path) as workspace:
        made = (workspace.restore if in_force else workspace.take_back)(case, version)
        label = next(change.label for change in workspace.history(case) if change.id == made)
    click.echo(f"{label}. The case '{case}' is now at version {made}.")
