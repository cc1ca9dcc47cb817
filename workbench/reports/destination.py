"""Whether something may be written where it was asked for. Nothing here loads Qt."""

from collections.abc import Sequence
from pathlib import Path

from workbench.core.problems import Problem, Severity
from workbench.formats.limits import refusal

# A folder's name may hold a dot too, so only these are taken for a file that cannot be written.
_FILES = (
    *(".csv", ".tsv", ".txt", ".json", ".xml", ".html", ".md", ".parquet", ".workbench", ".db", ".gz"),
    *(".xlsx", ".pdf", ".png", ".zip", ".ics"),
    *(".xls", ".xlsm", ".xlsb", ".ods", ".doc", ".docx", ".pptx", ".jpg", ".jpeg", ".gif", ".bmp", ".svg"),
)


def check_extension(path: Path, *extensions: str, or_folder: bool = False) -> None:
    """Refuses a name that promises another kind of file than would be written."""
    suffix = path.suffix.lower()
    if suffix in extensions or (or_folder and (suffix not in _FILES or path.is_dir())):
        return
    *others, last = [*extensions, *["the name of a folder"] * or_folder]
    expected = f"{', '.join(others)} or {last}" if others else last
    raise refusal(str(path), f"found {suffix or 'no extension'}; expected {expected}")


def guard_inputs(inputs: Sequence[Path], path: Path) -> list[Problem]:
    """Refuses to write over what is being read. Warns of a case that would then hold a copy of itself."""
    target, sources = path.resolve(), [source.resolve() for source in inputs]
    if any(source.is_relative_to(target) for source in sources):
        raise refusal(str(path), "is, or holds, an input; expected another name")
    if path.suffix.lower() in (".pdf", ".png") or not any(target.is_relative_to(s) for s in sources):
        return []
    message = "lies inside the case folder, which would read it too and count statements twice. Move it out"
    return [Problem(Severity.WARNING, message, str(path))]
