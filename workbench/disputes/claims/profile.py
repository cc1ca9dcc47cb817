"""Who signs a dispute. It is kept with the user's own files, so that it serves every workspace."""

import json
from dataclasses import asdict, dataclass

from workbench.core.home import home
from workbench.core.problems import InputError
from workbench.formats.writing.atomic import new_file

_FILE, _MOST_CHARACTERS = "profile.json", 300
_TITLES = "Company", "Asset owner or QSE", "Prepared by", "Job title", "Email or phone"


@dataclass(frozen=True)
class Profile:
    company: str = ""
    asset_owner: str = ""  # where the case names none
    preparer: str = ""
    title: str = ""
    contact: str = ""

    @property
    def is_whole(self) -> bool:
        return bool(self.company and self.preparer)

    @property
    def reach(self) -> str:
        return ", ".join(filter(None, (self.preparer, self.contact)))

    def save(self) -> None:
        if max(map(len, asdict(self).values())) > _MOST_CHARACTERS:
            raise InputError(f"found a text longer than the limit of {_MOST_CHARACTERS} characters")
        with new_file(home() / _FILE) as draft:
            draft.write_text(json.dumps(asdict(self), indent=2), encoding="utf-8")


PROFILE_TITLES = dict(zip(asdict(Profile()), _TITLES, strict=True))


def saved_profile() -> Profile:
    """A blank one where none is saved, or the file is damaged: the letter then has lines to fill in."""
    try:
        saved = json.loads((home() / _FILE).read_text(encoding="utf-8"))
        return Profile(**{name: str(saved.get(name, "")) for name in PROFILE_TITLES})
    except (OSError, ValueError, AttributeError):
        return Profile()
