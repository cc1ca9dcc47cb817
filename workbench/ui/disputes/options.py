"""Dialogs for how statements are read and compared, for the operator's holidays, and for who signs."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit, QWidget

from workbench.core.clock import day_label
from workbench.core.problems import InputError
from workbench.core.settling.statements import STATEMENT_SETTINGS
from workbench.core.tables.common import OPERATING_DAY
from workbench.disputes.claims.profile import PROFILE_TITLES, Profile, saved_profile
from workbench.disputes.statements.holidays import holidays_edits, holidays_in_view, holidays_of
from workbench.formats.values.cells import parse_cell
from workbench.ui.session import Session
from workbench.ui.widgets.controls import fill_choice
from workbench.ui.widgets.dialogs import FormDialog


def edit_options(session: Session, parent: QWidget) -> None:
    fields: dict[str, QComboBox | QLineEdit] = {}
    for setting in STATEMENT_SETTINGS:
        if setting.pattern:
            fields[setting.name] = QLineEdit(session.settings[setting.name])
            continue
        fields[setting.name] = box = QComboBox()
        meanings = {value: meaning[0].upper() + meaning[1:] for value, meaning in setting.values.items()}
        fill_choice(box, meanings, session.settings[setting.name])

    def apply() -> None:
        given = {
            name: field.currentData() if isinstance(field, QComboBox) else field.text().strip("$% ") or "0"
            for name, field in fields.items()
        }
        session.set_settings("Change the statement options", given)

    about = (
        "These apply to every statement of this case. A variance within either tolerance is not a problem."
    )
    titled = [(setting.title, fields[setting.name]) for setting in STATEMENT_SETTINGS]
    FormDialog(parent, "Statement options", titled, apply, about, "Change").open()


def edit_profile(
    parent: QWidget, participant: str, saved: Callable[[], object], why: str = "", verb: str = "Save"
) -> None:
    fields = {name: QLineEdit(getattr(saved_profile(), name)) for name in PROFILE_TITLES}

    def apply() -> None:
        Profile(**{name: field.text().strip() for name, field in fields.items()}).save()

    fields["asset_owner"].setPlaceholderText("For resources whose data names none")
    about = "What you give here is remembered for your letters in every workspace."
    titles = PROFILE_TITLES | {"asset_owner": participant}
    titled = [(titles[name], field) for name, field in fields.items()]
    dialog = FormDialog(parent, "Who signs", titled, apply, why + about, verb)
    dialog.accepted.connect(saved)
    dialog.open()


def edit_holidays(session: Session, parent: QWidget) -> None:
    before, field = (
        holidays_in_view(session.case),
        QPlainTextEdit(tabChangesFocus=True, placeholderText="Nov 23, 2023"),
    )
    field.setPlainText("\n".join(day_label(day, year=True) for day in sorted(before)))

    def apply() -> None:
        days = set()
        for number, text in enumerate(field.toPlainText().splitlines(), start=1):
            try:
                days |= (
                    {int(parse_cell(OPERATING_DAY, text, session.market.clock))} if text.strip() else set()
                )
            except ValueError as refusal:
                raise InputError(f"line {number}: {refusal}") from None
        if days != before:
            session.edit(
                "Edit the holidays", *holidays_edits(session.case, holidays_of(session.case) - before | days)
            )

    about = (
        f"{session.market.title}'s holidays, one date to a line. They are not business days, so they move posting "
        "dates and deadlines. ERCOT's are built in, from an unverified list; SPP's were not available."
    )
    FormDialog(parent, "Holidays", [("Dates", field)], apply, about, "Change").open()
