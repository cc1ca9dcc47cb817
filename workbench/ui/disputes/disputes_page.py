"""The case's disputes: their deadlines, forms, letters and packages, and what later statements did."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QTextBrowser

from workbench.core.clock import date_label, day_date
from workbench.core.formulas.explanation import InputRow
from workbench.core.money import usd
from workbench.core.problems import InputError
from workbench.core.progress import Progress
from workbench.disputes.claims.claim import claims_on
from workbench.disputes.claims.cut_down import cut_down
from workbench.disputes.claims.movement import what_changed
from workbench.disputes.claims.profile import saved_profile
from workbench.disputes.comparing.tables import Variance
from workbench.disputes.comparing.variances import Comparison
from workbench.disputes.operator import operator_of
from workbench.disputes.statements.holidays import holidays_of
from workbench.disputes.tracking import dispute as records
from workbench.disputes.tracking.dispute import Dispute
from workbench.disputes.tracking.drafting import amount_now, claim_as_drafted, redrafted
from workbench.disputes.tracking.follow_up import (
    cautions_on,
    closed_as_paid,
    outdated_words,
    paid_words,
    standing_of,
    with_recovered,
)
from workbench.disputes.tracking.worklists import DISPUTES, dispute_rows
from workbench.reports.dispute_letter import dispute_letter
from workbench.reports.dispute_notes import review_notes
from workbench.reports.dispute_package import write_package
from workbench.reports.pdf import Pdf
from workbench.ui.disputes.account import movement_html
from workbench.ui.disputes.days_left import DaysLeft
from workbench.ui.disputes.dispute_form import DisputeForm
from workbench.ui.disputes.drafting import DISPUTE, VARIANCE
from workbench.ui.disputes.options import edit_profile
from workbench.ui.disputes.paper import Paper
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.tasks import Latest
from workbench.ui.widgets.controls import button, named
from workbench.ui.widgets.dialogs import confirm
from workbench.ui.widgets.faces import EmptyState, Faces, leading_to
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.handing_over import copy_text, file_stem, save_file
from workbench.ui.widgets.layout import Tabs, column, holding, row, split_down
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.text import Banner, title_line


@dataclass(frozen=True)
class _Checked:
    cautions: list[str]
    paid: str  # blank unless a later statement has paid a dispute that is still live
    movement: list[tuple[Variance, str]]
    amount: float | None  # what it could claim today, if it is a draft that is out of date


def _check(now: Comparison, dispute: Dispute, today: int) -> _Checked:
    standing = standing_of(now, dispute)
    claims = claims_on(now, *dispute.key[:2]) if standing.statements else []
    return _Checked(
        cautions_on(now, dispute, today),
        paid_words(dispute, standing) * (standing.is_paid and dispute.status != records.CLOSED),
        what_changed([claim for claim in claims if claim.variance.charge_type == dispute.charge_type]),
        amount_now(now, dispute),
    )


def _followed(now: Comparison, progress: Progress) -> tuple[list[Dispute], set[str]]:
    """The disputes, and the numbers of the drafts that have nothing left to claim."""
    disputes, void = with_recovered(now, records.disputes_of(now.case)), set()
    for done, dispute in enumerate(disputes):
        progress(done / len(disputes), "Checking the drafts")
        if not dispute.recovered and amount_now(now, dispute) == 0:
            void.add(dispute.id)
    return disputes, void


def _objection(now: Comparison, dispute: Dispute) -> str:
    """Why a draft should not be sent as it is."""
    standing = standing_of(now, dispute)
    if standing.is_paid and dispute.status == records.DRAFT:
        return paid_words(dispute, standing)
    return outdated_words(dispute, amount_now(now, dispute))


class DisputesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._disputes: dict[str, Dispute] = {}
        self._forms: dict[str, DisputeForm] = {}  # by market
        self._number, self._previewing = "", Latest(session.tasks)
        self._following, self._saving = Latest(session.tasks), Latest(session.tasks)
        self._void: set[str] = set()
        shown = [name for name in DISPUTES.names if name != "cause"]
        self.list = ResultView(DISPUTES, session.market.clock, shown, whole_rows=True)
        DaysLeft(self.list)
        self.list.row_chosen.connect(lambda record: self.show_dispute(record["dispute"]))
        self.banner, self.summary, self.title = Banner(), title_line(), title_line()
        self.letter, self.notes, self._form = Paper("Letter"), Paper("Review notes"), Faces()
        self.statements = named(QTextBrowser(), "The day on each statement")
        tabs = {
            "Form": self._form,
            "Letter": self.letter,
            "Review notes": self.notes,
            "Statements": self.statements,
        }
        self.tabs = Tabs("The dispute", tabs)
        self.tabs.currentChanged.connect(self._preview)
        self.signer = button(
            "Si&gner…",
            lambda: edit_profile(self, self.form.operator.participant_title, self._sign),
            "The company and name on your letters.",
        )
        self.copy = button("&Copy all fields", self._copy)
        self.package = button(
            "Save &package…",
            self._save,
            "The letter, a live workbook and the inputs. Review notes are saved beside it.",
            primary=True,
        )
        self.close_paid = button(
            "C&lose as paid", self._close, "Close it, with the amount recovered.", primary=True
        )
        self.delete = button("Delete", self._delete, "Undo brings it back.")
        self.redraft = button(
            "Bring &up to date",
            self._redraft,
            "Write the form afresh on today's figures. Undo brings yours back.",
        )
        buttons = self.redraft, self.delete, self.signer, self.copy, self.package, self.close_paid
        actions = row(self.title, *buttons, grow=self.title)
        below = holding(column(actions, self.banner, self.tabs, grow=self.tabs))
        parts = split_down("dispute-rows", {self.list: 130, below: 500})
        self.work = leading_to(self.list, column(self.summary, parts, margin=4, grow=parts))
        offer = ("Go to the variances", lambda: session.page_wanted.emit(VARIANCE))
        self.empty = EmptyState(
            "No disputes yet", "Choose a variance, and draft its dispute.", [offer], "email-edit-outline"
        )
        self._faces = Faces(self.empty, self.work)
        self.setLayout(column(self._faces))
        set_main(self, self._faces)

    @property
    def form(self) -> DisputeForm:
        if (market := self.session.market).name not in self._forms:
            self._forms[market.name] = DisputeForm(self.session, operator_of(market))
        return self._forms[market.name]

    def follow_resource(self) -> None:
        """It lists every resource."""

    def refresh(self) -> None:
        disputes = records.disputes_of(self.session.case)
        self._disputes = {dispute.id: dispute for dispute in disputes}
        self._faces.turn_to(self.work if disputes else self.empty)
        self._form.turn_to(self.form)
        self._list(disputes, self._void)
        if disputes:
            self._show(self._disputes.get(self._number, disputes[0]))
        case, settings = self.session.case, self.session.settings
        self._following.run(
            "Checking the drafts",
            lambda progress: _followed(Comparison(case, settings), progress),
            lambda found: self._list(*found),
        )

    def _list(self, disputes: list[Dispute], void: set[str]) -> None:
        case, self._void = self.session.case, void
        rows = dispute_rows(disputes, self.form.operator, holidays_of(case), self.session.today)
        rows.loc[rows["dispute"].isin(void), ["amount", "summary"]] = 0.0, "Nothing is left to claim"
        self.list.show_rows(rows)
        self.list.hide_column("recovered", bool(rows["recovered"].isna().all()))
        self.list.hide_column("ticket", not any(rows["ticket"]))
        self.list.go_to(lambda record: record["dispute"] == self._number)
        left = (rows["amount"] - rows["recovered"].fillna(0)).groupby(rows["status"]).sum()
        unknown = f"; {count} without an amount" if (count := rows["amount"].isna().sum()) else ""
        self.summary.setText(
            f"{usd(left.get(records.OPEN, 0))} in open disputes, {usd(left.get(records.DRAFT, 0))} in drafts, "
            f"{usd(rows['recovered'].sum())} recovered{unknown}"
        )

    def show_input(self, row: InputRow) -> bool:
        if row.table == DISPUTE:
            self.show_dispute(row.what)
        return row.table == DISPUTE

    def show_dispute(self, number: str) -> None:
        self.form.commit()
        if number in self._disputes:
            self._show(self._disputes[number])

    def _show(self, dispute: Dispute) -> None:
        if dispute.id != self._number:
            self.banner.say("")
            self.close_paid.hide()
            self.redraft.hide()
            for view in (self.letter, self.notes, self.statements):
                view.clear()
        self._number = dispute.id
        self.list.go_to(lambda record: record["dispute"] == dispute.id)
        self.title.setText(f"{dispute.id} · {dispute.resource} · {date_label(dispute.operating_day)}")
        self.form.show_dispute(dispute)
        case, settings, today = self.session.case, self.session.settings, self.session.today
        self.background.run(
            "Checking the dispute",
            lambda _: _check(Comparison(case, settings), dispute, today),
            self._checked,
        )
        self._preview()

    def _checked(self, found: _Checked) -> None:
        said, tone = " ".join(found.cautions), "warning" if found.amount is None else "error"
        said += " You can delete this draft." * (found.amount == 0)
        self.banner.say(found.paid or said, "good" if found.paid else tone)
        self.redraft.setVisible(bool(found.amount) and not found.paid)
        self.close_paid.setVisible(bool(found.paid))
        self.statements.setHtml(
            movement_html(found.movement) if found.movement else "No statement covers this day yet."
        )

    def _preview(self) -> None:
        paper, case, settings = self.tabs.currentWidget(), self.session.case, self.session.settings
        if not isinstance(paper, Paper) or (dispute := self._disputes.get(self._number)) is None:
            return
        is_letter, today = paper is self.letter, self.session.today

        def write(_: Progress) -> Pdf | str:
            try:
                claim = claim_as_drafted(case, dispute)
            except InputError as refusal:
                return str(refusal)
            if is_letter:
                return dispute_letter(claim, dispute, saved_profile(), day_date(today))
            cautions = cautions_on(Comparison(case, settings), dispute, today)
            return review_notes(claim, dispute, cut_down(claim), cautions)

        self._previewing.run(
            "Writing the preview",
            write,
            lambda pdf: paper.setPlainText(pdf) if isinstance(pdf, str) else paper.show_pdf(pdf),
        )

    def on_paper(self) -> Pdf | None:
        paper = self.tabs.currentWidget()
        return paper.pdf if isinstance(paper, Paper) and paper.isVisible() else None

    def _current(self) -> Dispute:
        self.form.commit()
        return self._disputes[self._number]

    def _copy(self) -> None:
        form = self._current().form_in_words(self.form.operator, self.session.market.clock)
        copy_text(self.session, "every field", records.form_text(form, self.form.operator))

    def _delete(self) -> None:
        dispute = self._current()
        self.session.try_edit(f"Delete dispute {dispute.id}", records.deleting(self.session.case, dispute))

    def _close(self) -> None:
        dispute, session = self._current(), self.session
        with session.showing_refusal():
            closed = closed_as_paid(Comparison(session.case, session.settings), dispute)
            session.edit(f"Close dispute {dispute.id}", records.saving(session.case, closed))

    def _redraft(self) -> None:
        dispute, session = self._current(), self.session
        case, settings = session.case, session.settings

        def store(fresh: Dispute) -> None:
            if (session.case.file, session.case.id) == (case.file, case.id):
                session.try_edit(f"Bring {fresh.id} up to date", records.saving(session.case, fresh))

        session.tasks.run("Drafting", lambda _: redrafted(Comparison(case, settings), dispute), store)

    def _sign(self) -> None:
        """A form that was drafted before anyone had said who signs has blanks for that."""
        dispute, operator, profile = self._current(), self.form.operator, saved_profile()
        known = {"{participant}": profile.asset_owner, "{contact}": profile.reach}
        blanks = [item for item in operator.form if item.text in known and not dispute.form.get(item.name)]
        signed = records.updated(dispute, operator, {item.name: known[item.text] for item in blanks})
        if signed != dispute:
            self.session.try_edit(f"{dispute.id}: Signer added", records.saving(self.session.case, signed))
        self._preview()

    def _save(self) -> None:
        dispute, case, settings = self._current(), self.session.case, self.session.settings

        def ask(objection: str) -> None:
            if dispute.id != self._number:
                return
            if objection:
                question = f"{objection} The package would have the old figures. Save it anyway?"
                confirm(self, "The draft is out of date", question, "Save anyway", self._ask_who)
            else:
                self._ask_who()

        self._saving.run(
            "Checking the dispute", lambda _: _objection(Comparison(case, settings), dispute), ask
        )

    def _ask_who(self) -> None:
        dispute, operator, profile = self._current(), self.form.operator, saved_profile()
        owners = operator.participants(self.session.case.as_of(dispute.version))
        if profile.is_whole and (profile.asset_owner or owners.get(dispute.resource, True)):
            self._ask_where()
        else:
            why = "The letter does not yet say whom it is from. "
            edit_profile(self, operator.participant_title, self._ask_where, why, "Continue")

    def _ask_where(self) -> None:
        self._sign()
        dispute, case, settings = self._current(), self.session.case, self.session.settings
        today = self.session.today

        def write(path: Path, progress: Progress) -> None:
            cautions = cautions_on(Comparison(case, settings), dispute, today)
            write_package(claim_as_drafted(case, dispute), dispute, path, progress, cautions)

        name = file_stem(dispute.id, dispute.resource, day_date(dispute.operating_day))
        save_file(self.session, self, "the dispute package", "Zip files (*.zip)", f"{name}.zip", write)
