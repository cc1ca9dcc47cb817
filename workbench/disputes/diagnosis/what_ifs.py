"""A what-if case as the evidence for a variance."""

from workbench.core.cases.case import Case
from workbench.core.cases.market import Scope, Settings
from workbench.core.clock import NO_TIME
from workbench.core.problems import InputError
from workbench.core.settling.hypotheses import CauseKind, Hypothesis
from workbench.core.tables.display import column_label
from workbench.disputes.diagnosis.wording import a_few
from workbench.store.comparison import compare
from workbench.store.stored_case import StoredCase
from workbench.store.workspace import Workspace

_ADVICE = "Check which inputs are right. If ours are, dispute it."


def settled_inputs(case: Case) -> list[str]:
    return [table.name for table in case.market.inputs if not table.name.startswith("statement")]


def what_if_hypothesis(
    case: Case, settings: Settings, name: str, version: int, changes: str
) -> Hypothesis | None:
    """None once the what-if has been deleted or renamed."""
    assert isinstance(case, StoredCase)
    try:
        other = Workspace(case.file).case(name, version)
    except InputError:
        return None
    theirs = other.market.resolve(other.settings)
    tables = {
        name: (other.series if other.declared(name).is_series else other.rows)(name)
        for name in settled_inputs(other)
    }
    moved = {key: value for key, value in theirs.items() if value != settings[key]}
    return Hypothesis("what-if", CauseKind.OUR_DATA, changes, _ADVICE, settings=moved, tables=tables)


def changes_in_words(case: StoredCase, other: StoredCase, scope: Scope) -> str:
    """Completes "The statement is what results if …". Other resources' inputs are left unsaid."""
    market, locations = case.market, {*case.rows("resources", scope.resources)["location"], *scope.resources}
    ours, theirs = (market.resolve(each.settings) for each in (case, other))
    said = [
        f"the reading is “{market.setting(key).in_words(value)}”"
        for key, value in theirs.items()
        if value != ours[key]
    ]
    for row in compare(case, other).rows.itertuples():
        is_ours = (
            row.resource in scope.resources
            if row.resource
            else row.table != "prices" or row.series in locations
        )
        is_later = row.start != NO_TIME and market.clock.day_of(int(row.start)) > scope.last_day
        if row.table in settled_inputs(case) and is_ours and not is_later:
            table = market.table(row.table)
            when = f" for {market.clock.label(row.start)}" if row.start != NO_TIME else ""
            what = (
                f"{column_label(table[row.column])} is {row.after} and not {row.before}"
                if row.column
                else f"a row is {row.change}"
            )
            said.append(f"in the {table.title.lower()}{when}, {what}")
    return a_few(said, "; and ", ", with {} more changes")
