from pathlib import Path

import click

from workbench.cli.options import PATH, Chosen, case_options, prices_option, scenario_options
from workbench.cli.output import report
from workbench.cli.printing import say
from workbench.core.problems import Severity
from workbench.planning.plans.export import plan_lines, write_plan
from workbench.planning.plans.making import make_plan
from workbench.planning.scenarios.catalog import scenario_named
from workbench.reports.destination import check_extension, guard_inputs


@click.command("plan")
@scenario_options
@click.option("--output", metavar="CASE", type=PATH, required=True, help="A folder, a .zip or an .xlsx.")
@click.option(
    "--price",
    metavar="DOLLARS",
    type=float,
    help="The $/MWh to assume; by default, well under the offers. With --prices committing, "
    "that of the evaluated hours: the offers move to be committed at it.",
)
@prices_option
@case_options
def command(
    chosen: Chosen,
    scenario: str,
    resource: str,
    day: int,
    output: Path,
    price: float | None,
    committing: bool,
) -> None:
    """Write an SPP member test scenario as a whole case, with its expected results."""
    wanted = scenario_named(scenario)
    check_extension(output, ".xlsx", ".zip", or_folder=True)
    warnings = guard_inputs(chosen.paths, output)
    case, settings = chosen.load()
    plan = make_plan(case, wanted, resource, day, settings, price, committing)
    write_plan(plan, output)
    report(warnings)
    if "multi_day_rule" in chosen.overrides and settings["multi_day_rule"] != "on":
        say(Severity.WARNING, "multi_day_rule is on in every plan; --set it when you settle the plan")
    say(Severity.WARNING, *plan.unit.notes)
    click.echo("\n".join([f"{plan.title}, written to {output}", *plan_lines(plan)]))
