"""The questions, guesses and problems of an import, each with its choices in place."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from workbench.core.problems import Problem, Severity
from workbench.core.tables.sources import EDITED
from workbench.formats.answers import TABLE, Choice, Guess
from workbench.formats.understanding.proposal import Confidence, SheetProposal, Status
from workbench.intake.importing import Request
from workbench.intake.stakes import Stake, alternatives
from workbench.ui.importing import item_list, wording
from workbench.ui.importing.attempt import Attempt, Stage
from workbench.ui.importing.item_list import Item, ItemList, menu_button
from workbench.ui.importing.reading_options import OPTIONS
from workbench.ui.widgets.controls import button, named
from workbench.ui.widgets.dialogs import MessageDialog
from workbench.ui.widgets.text import counted, menu_text

_PROBLEMS_OF_A_FILE, _MOST_FILES, _SHEETS_NAMED = 3, 40, 3
_MARKS = {Severity.ERROR: item_list.ERROR, Severity.NOTE: item_list.NOTE}
_BUTTONS_FIT = 80  # characters in all


def _offered(choices: Sequence[Choice], choose: Callable[[str], object]) -> list[QWidget]:
    if sum(len(each.label) + 4 for each in choices) > _BUTTONS_FIT:
        return [menu_button("Choose", lambda: choices, "", choose)]
    return [button(menu_text(each.label), partial(choose, each.value)) for each in choices]


def _typed(text: str, choose: Callable[[str], object]) -> list[QWidget]:
    field = named(QLineEdit(text), "Answer")

    def use() -> None:
        if field.text().strip() not in ("", text):
            choose(field.text().strip())

    field.returnPressed.connect(use)
    return [field, button("Use", use)]


def _undone_edits(made: Attempt) -> Iterator[Item]:
    replaced = made.imported.overwritten if made.imported else None
    if replaced and (count := sum(source.startswith(EDITED) for source in replaced.rows["before_from"])):
        words = f"This replaces {'at least ' * (not replaced.is_whole)}{counted(count, 'value')} that you edited here."
        yield Item(item_list.WARNING, words, "See the Replaced values tab.")


class Review(ItemList):
    answered = Signal(object, str)  # a guess, and the value chosen
    option_chosen = Signal(str, str)
    sheet_wanted = Signal(str)
    skipped = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._guessed: dict[Guess, Item] = {}
        self._sheets: dict[str, SheetProposal] = {}
        self._only = ""
        self._made = Attempt(Request(()))
        self.news = 0  # how many things wait for a look

    def show_attempt(self, made: Attempt, only: str = "") -> None:
        """`only` names the one sheet to speak of."""
        self._made, self._only, self._guessed = made, only, {}
        self._sheets = {sheet.name: sheet for sheet in made.proposal.sheets}
        decided = [guess for guess in made.proposal.decided if not only or only in guess.sheets]
        waiting = [guess for guess in decided if guess.chosen and not guess.answered]
        problems = [problem for problem in wording.own_problems(made) if only in ("", problem.file)]
        asking = {problem.option: problem for problem in reversed(problems) if problem.option in OPTIONS}
        unknown = [
            name for name, sheet in self._sheets.items() if sheet.status is Status.UNKNOWN and not only
        ]
        problems = [p for p in problems if p.option not in asking and not (p.option and p.file in unknown)]
        errors = [problem for problem in problems if problem.severity is Severity.ERROR]
        others = [problem for problem in problems if problem.severity is not Severity.ERROR]
        questions = [self._question(guess) for guess in decided if guess.is_question]
        sections = {
            "Questions": [*questions, *map(self._option, asking.values())],
            "Cannot be read": list(self._by_file(errors)),
            "Not understood, and so left out": [self._unknown(name) for name in unknown[:_MOST_FILES]],
            "Guesses that can move money": [self._guess(guess) for guess in waiting if guess.moves_money],
            "Other guesses": self._other_guesses([guess for guess in waiting if not guess.moves_money]),
            "Worth a look": [
                *(() if only else _undone_edits(made)),
                *self._by_file([p for p in others if p.severity is not Severity.NOTE]),
            ],
            "Notes": list(self._by_file([p for p in others if p.severity is Severity.NOTE])),
            "Already answered": [self._guess(guess) for guess in decided if guess.answered],
        }
        self.news = sum(
            len(items) for name, items in sections.items() if name not in ("Notes", "Already answered")
        )
        if not (only or any(sections.values())) and made.imported:
            sections[""] = [Item(item_list.GOOD, "Every sheet was understood, and nothing needs a look.")]
        self.show_sections(sections.items())

    def show_stakes(self, stakes: Sequence[Stake], is_pricing: bool) -> None:
        priced = {guess for guess, _ in alternatives(self._made.proposal)} if is_pricing else set()
        for guess, item in self._guessed.items():
            lines = [stake.words for stake in stakes if stake.guess == guess]
            lines = lines or ["Working out how much…"] * (guess in priced)
            if guess.moves_money and not (guess.answered or guess.alternatives):
                lines = ["The dollars at stake cannot be estimated, so please check it."]
            item.explain("\n".join(lines))

    def _words(self, guess: Guess) -> str:
        """After the sheets that it is about."""
        names = [wording.sheet_name(self._sheets[name]) for name in guess.sheets if not self._only]
        more = f" and {len(names) - _SHEETS_NAMED:,} more" * (len(names) > _SHEETS_NAMED)
        return f"{', '.join(names[:_SHEETS_NAMED])}{more}: " * bool(names) + guess.words

    def _sheet_buttons(self, name: str, can_skip: bool) -> list[QWidget]:
        if self._only or name not in self._sheets:
            return []
        buttons: list[QWidget] = [button("Show", partial(self.sheet_wanted.emit, name))]
        return buttons + ([button("Skip", partial(self.skipped.emit, name))] if can_skip else [])

    def _question(self, guess: Guess) -> Item:
        choose = partial(self.answered.emit, guess)
        answers = _offered(guess.choices, choose) if guess.choices else _typed("", choose)
        controls = self._sheet_buttons(guess.sheets[0], len(guess.sheets) == 1) if guess.sheets else []
        return Item(item_list.QUESTION, self._words(guess), "", controls, answers)

    def _guess(self, guess: Guess) -> Item:
        choose, controls = partial(self.answered.emit, guess), list[QWidget]()
        if self._made.stage is not Stage.STORED and (guess.alternatives or not guess.choices):
            change = (
                [menu_button("Change", lambda: guess.choices, guess.chosen, choose)] if guess.choices else []
            )
            controls = [*change] or _typed(guess.chosen, choose)
        mark = item_list.GOOD if guess.answered else item_list.MONEY if guess.moves_money else item_list.GUESS
        self._guessed[guess] = item = Item(mark, self._words(guess), "", controls)
        return item

    def _other_guesses(self, guesses: Sequence[Guess]) -> list[Item]:
        """In the overview, what the sheets hold takes one item, but for those that are in doubt."""
        plain = [
            guess
            for guess in guesses
            if guess.key == TABLE and guess.sheets and not self._only
            if all(self._sheets[name].confidence is not Confidence.LOW for name in guess.sheets)
        ]
        rest = [self._guess(guess) for guess in guesses if guess not in plain]
        sheets = [self._sheets[name] for guess in plain for name in guess.sheets]
        held = "; ".join(f"{wording.sheet_name(s)} ({wording.holds(s, self._made.market)})" for s in sheets)
        how = "Choose a sheet on the left to see why, or to change it or its columns."
        count = f" ({wording.guesses(len(plain))})" * (len(plain) > 1)
        return (
            [Item(item_list.GUESS, f"What each sheet holds{count}: {held}.", how), *rest] if plain else rest
        )

    def _option(self, problem: Problem) -> Item:
        option = OPTIONS[problem.option]
        choices = [Choice(*each) for each in option.choices.items()]
        answers = _offered(choices, partial(self.option_chosen.emit, problem.option))
        why = f"{wording.file_name(problem.file)}: " * bool(problem.file) + wording.problem_words(
            problem, self._made
        )
        return Item(
            item_list.QUESTION, option.question, why, answers=answers * (self._made.stage is not Stage.STORED)
        )

    def _unknown(self, name: str) -> Item:
        text = f"What does {wording.file_name(name)} hold? Show it to say so, or skip it."
        controls = self._sheet_buttons(name, self._made.stage is not Stage.STORED)
        return Item(item_list.QUESTION, text, self._sheets[name].reason, controls)

    def _by_file(self, problems: Sequence[Problem]) -> Iterator[Item]:
        by_file: dict[str, list[Problem]] = defaultdict(list)
        for problem in problems:
            by_file[problem.file].append(problem)
        groups = list(by_file.items())
        if rest := [problem for _, own in groups[_MOST_FILES:] for problem in own]:
            groups[_MOST_FILES:] = [("Other files", rest)]
        for file, own in groups:
            is_error = own[0].severity is Severity.ERROR
            lines = [wording.problem_words(problem, self._made) for problem in own[:_PROBLEMS_OF_A_FILE]]
            controls = self._sheet_buttons(file, can_skip=is_error)
            if len(own) > len(lines):
                controls.insert(0, button(f"All {len(own):,}", partial(self._list, own)))
            where = f"In {wording.file_name(file)}" if file and not self._only else ""
            yield Item(_MARKS.get(own[0].severity, item_list.WARNING), "\n".join(lines), where, controls)

    def _list(self, problems: Sequence[Problem]) -> None:
        lines = [
            f"{wording.file_name(problem.file)}: " * bool(problem.file)
            + wording.problem_words(problem, self._made)
            for problem in problems
        ]
        MessageDialog(self, counted(len(lines), "thing") + " to look at", "\n".join(lines)).open()
