"""Everything that is filed with a dispute, as a zip or a folder, and the review notes that stay behind."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from workbench.core.progress import Progress, silent
from workbench.disputes.calculation.workbook import write_calculation
from workbench.disputes.claims.claim import Claim
from workbench.disputes.claims.cut_down import cut_down
from workbench.disputes.claims.profile import saved_profile
from workbench.disputes.comparing.determinant_variances import with_effects
from workbench.disputes.comparing.tables import DETERMINANT_VARIANCES
from workbench.disputes.tracking.dispute import Dispute, form_text
from workbench.formats.writing.atomic import new_folder, new_zip
from workbench.formats.writing.case_writer import write_case_folder
from workbench.formats.writing.results import write_csv
from workbench.reports.dispute_letter import dispute_letter
from workbench.reports.dispute_notes import review_notes


def write_package(
    claim: Claim, dispute: Dispute, path: Path, progress: Progress = silent, cautions: Sequence[str] = ()
) -> Path:
    """A zip if `path` ends in .zip, and otherwise a new or empty folder. It appears whole or not at all.

    Returns the path of the review notes, which lie beside it so that they are not sent by mistake.
    """
    is_zip, extract = path.suffix.lower() == ".zip", cut_down(claim)
    notes = path.resolve().with_name(f"{path.stem if is_zip else path.resolve().name}-review-notes.pdf")
    with (new_zip if is_zip else new_folder)(path) as folder:
        write_case_folder(extract, folder / "case")
        progress(0.2, "Writing the workbook")
        write_calculation(claim, dispute, folder / "calculation.xlsx")
        progress(0.6, "Writing the letter")
        dispute_letter(claim, dispute, saved_profile(), date.today()).save(folder / "dispute.pdf")
        (folder / "dispute.txt").write_text(form_text(dispute.form, claim.operator) + "\n", encoding="utf-8")
        if len(differing := claim.determinants[claim.determinants["differs"]]):
            with (folder / "determinants.csv").open("w", encoding="utf-8", newline="") as stream:
                rows = with_effects(claim.check, differing)
                write_csv(DETERMINANT_VARIANCES, rows, claim.case.market.clock, stream, guard=True)
        progress(1.0, "Saving the package")
    review_notes(claim, dispute, extract, cautions).save(notes)
    return notes
