import click

from workbench.cli.commands.dispute import holidays, tracking, variances


@click.group(
    "dispute",
    commands=[
        *(variances.problems, variances.draft, variances.package),
        *(tracking.list_, tracking.show, tracking.update, tracking.delete),
        holidays.holidays,
    ],
)
def command() -> None:
    """Go from a statement's variances to a dispute that is ready to file."""
