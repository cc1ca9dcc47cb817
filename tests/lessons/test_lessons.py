import re
from pathlib import Path

import pytest

from tests.reports.reading_back import pdf_text
from workbench.core.bundled import bundled
from workbench.core.problems import InputError
from workbench.lessons.lesson import PLACEHOLDER
from workbench.lessons.library import shipped_lessons
from workbench.lessons.reading import read_lesson
from workbench.lessons.scene import Scene, rehearse
from workbench.ui.lessons.pictures import handout_of

MANUAL = (Path(__file__).parents[2] / "docs" / "lessons.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", MANUAL, re.S)[1]


def lesson_from(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "mine.toml").write_text(text, encoding=encoding)
    rehearse(lesson := read_lesson(path))
    return lesson


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_manuals_example_plays(tmp_path, encoding):
    """Four hours of $500 + 100 MW × ($40 − price), and a $3,000 start."""
    lesson = lesson_from(tmp_path, EXAMPLE, encoding)
    assert Scene(lesson, 0).fill(lesson.steps[0].text) == "At $25/MWh the unit is paid $11,000."
    assert (Scene(lesson, 0, {"price": 52}).notes, Scene(lesson, 0, {"price": 53}).notes) == (
        [],
        ["Revenue now covers its cost."],
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{paid}.", "{payed}.", "step 1: found 'payed' in 'text'; expected one of paid, price"),
        ('"waterfall"', '"mill-points"', "step 1: the view 'mill-points' needs a case of PJM"),
        ("tiles =", "tile =", "step 1: found the key 'tile'"),
        ('column = "amount"', 'column = "total"', "figures.paid: found 'total' in 'column'"),
        ('column = "amount"', 'sum = ["price"]', "figures.paid: expected 'sum' to list figures or controls"),
        ("start = 25", "start = 99", "controls.price: found 99 for 'start'; expected a number from 0 to 80"),
        ("block, 200, 40", "block, 200, lots", "cases.unit: offers, row 2, price1: found 'lots'"),
        ("4, 100, 200", "4, 300, 200", "cases.unit: offers, row 2, column eco_min"),
        (
            'columns = ["lmp"]',
            'columns = ["lmp"]\nwhere = { market = "RT" }',
            "step 1: the control 'Price' matches no row",
        ),
        ('market = "spp"', "market = spp", "is not valid TOML"),
        ('title = "Move the price"', "title = 4", "step 1: found 4 for 'title'; expected text"),
    ],
)
def test_a_fault_names_the_file_the_place_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError) as refusal:
        lesson_from(tmp_path, EXAMPLE.replace(old, new))
    assert str(refusal.value).startswith("mine.toml")
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("keys", "views"),
    [("", ("grid",)), ("grid = false", ()), ('table = { name = "periods" }', ("grid", "table"))],
)
def test_a_step_that_names_no_views_shows_its_grid_and_its_table(tmp_path, keys, views):
    lesson = lesson_from(tmp_path, EXAMPLE.replace('views = ["grid", "waterfall"]', keys))
    assert lesson.steps[0].views == views


def test_the_72_hour_example_gives_spps_outcomes():
    lesson = read_lesson(bundled("lessons", "seventy-two-hours.toml"))
    low, high = Scene(lesson, 1), Scene(lesson, 2)
    assert (low.in_words("first"), low.in_words("ineligible"), low.in_words("day_2")) == (
        "$30/MWh",
        "48 hours",
        "$0",
    )
    assert (high.in_words("first"), high.in_words("day_2")) == (
        "$42/MWh",
        f"${24 * (500 + 100 * (40 - 25)):,}",
    )
    assert [low.right_answer, high.right_answer] == [2, 1]


def test_the_oome_lesson_shows_every_branch_of_the_weis_guide():
    lesson = read_lesson(bundled("lessons", "oome.toml"))

    def limits(place, **values):
        return tuple(Scene(lesson, place, values).value(name) for name in ("minimum", "maximum"))

    # The unit offers 100 to 200 MW, and carries 10 MW up, 5 down and 15 of contingency reserve.
    assert [limits(0, instructed=mw) for mw in (180, 110, 60, 240)] == [
        (100, 155),
        (100, 100),
        (60, 60),
        (100, 200),
    ]
    assert [limits(1, instructed=mw) for mw in (170, 60, 240)] == [(175, 200), (100, 200), (240, 240)]
    assert limits(2) == (150, 150)

    def chain(place, **values):
        rows = Scene(lesson, place, values).listed_rows()
        return " ".join(f"{a}>{b}" for a, b in zip(rows["from_party"], rows["to_party"], strict=True))

    assert chain(3).startswith("RC>BA BA>GOP GOP>MP MP>WEIS Operator WEIS Operator>MP MP>WEIS Operator")
    assert chain(3, ba_operates="yes").startswith("RC>BA BA>WEIS Operator")
    for issuer in ("BA", "TOP"):
        assert chain(3, issuer=issuer).startswith(f"{issuer}>GOP GOP>MP MP>WEIS Operator")
    assert chain(4).startswith("RC>BA RC>GOP GOP>MP MP>WEIS Operator")
    assert chain(4, route="ba-gop", asker="gop-operator").startswith("RC>BA BA>GOP GOP>MP GOP>WEIS Operator")


def test_the_gaming_pays_until_the_rule_is_on():
    lesson = read_lesson(bundled("lessons", "gaming.toml"))
    assert [Scene(lesson, 0, {"first": first}).in_words("committed") for first in (40, 30)] == [
        "0 hours",
        "30 hours",
    ]
    assert Scene(lesson, 1).in_words("day_2") == f"${6 * (500 + 100 * (150 - 38)):,}"
    assert (
        Scene(lesson, 1).notes[0]
        == "6 hours × (100 MW × ($150/MWh offer − $38/MWh price) + $500 no-load) = $70,200"
    )
    # At true cost Day 1 loses 24 × (200 × $2 + $500) and the $2,400 start, and Day 2 loses 6 × (100 × $2 + $500).
    assert [dollars for _, dollars in Scene(lesson, 2).terms()] == [-24_000, -4_200, 70_200, 42_000]
    assert [dollars for _, dollars in Scene(lesson, 4).terms()] == [-24_000, -4_200, 0, -28_200]
    # Load buys 24 hours of 200 MW and 6 hours of 100 MW at $38.
    for rule, paid in (("off", 70_200), ("on", 0)):
        bill = [dollars for _, dollars in Scene(lesson, 5, {"rule": rule}).terms()]
        assert bill == [182_400, 22_800, paid, 205_200 + paid]
    assert Scene(lesson, 6).in_words("paid") == f"${6 * (500 + 100 * (40 - 28)):,}"


@pytest.mark.parametrize("listing", shipped_lessons(), ids=lambda listing: listing.path.stem)
def test_the_figures_on_a_step_add_up(listing):
    lesson = read_lesson(listing.path)
    for place, step in enumerate(lesson.steps):
        scene = Scene(lesson, place)
        shown = [
            float(re.sub(r"[$,]", "", words)) for words in map(scene.in_words, step.tiles) if words[0] == "$"
        ]
        if len(shown) > 2 and "to_d" not in step.tiles:  # those three add up to an offer in the text
            assert round(shown[-1], 2) in (round(sum(shown[:-1]), 2), round(shown[0] - shown[1], 2)), (
                step.title
            )
        if terms := [dollars for _, dollars in scene.terms()]:
            assert sum(terms[:-1]) == pytest.approx(terms[-1]), step.title


@pytest.mark.parametrize("listing", shipped_lessons(), ids=lambda listing: listing.path.stem)
def test_no_quantity_is_typed_into_a_shipped_lesson(listing):
    for step in read_lesson(listing.path).steps:
        texts = [step.title, step.text, step.task, step.speaker, *(note.text for note in step.notes)]
        texts += (
            [step.question.prompt, *(answer.text for answer in step.question.answers)]
            if step.question
            else []
        )
        assert not re.search(r"\d[ -]?(MW|hour|%)|\$", PLACEHOLDER.sub("", " ".join(texts)))


def test_the_handout_keeps_the_answers_for_the_end(qapp, tmp_path):
    handout_of(read_lesson(bundled("lessons", "seventy-two-hours.toml"))).save(tmp_path / "handout.pdf")
    text = pdf_text(tmp_path / "handout.pdf")
    questions, _, answers = text.partition("Answers")
    assert "How are Days 2 and 3 paid?" in questions
    assert ("$24,000 below" in questions, "$24,000 below mitigated" in answers) == (False, True)
    assert (
        "Raise the offer" not in text and "owner carries" not in text
    )  # what to try, and the speaker's notes
    # In place of the slider: Day 2 with the later offer at its top, 24 × (500 + 100 × (80 − 25)).
    assert "$144,000" in questions


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('columns = ["lmp"]', 'columns = ["location"]\nchoices = ["25"]\nadd = true', "'add' adds numbers"),
        ('controls = ["price"]', 'days = [""]', "a first and a last day"),
    ],
)
def test_what_could_not_be_played_is_refused_as_it_is_read(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        lesson_from(tmp_path, EXAMPLE.replace(old, new))


def test_the_hours_of_a_row_with_no_end_are_not_a_number(tmp_path):
    oome = 'oome = """\nresource, start, type, mw, issuer\nUNIT, 2023-10-02 20:00, cap, 150, SPP"""\n'
    figure = '[figures.held]\ntable = "oome"\ntake = "hours"\n'
    text = EXAMPLE.replace("[controls.price]", f"{oome}{figure}[controls.price]").replace(
        "UNIT, DA, market", "UNIT, RT, market"
    )
    assert Scene(lesson_from(tmp_path, text), 0).in_words("held") == "incomplete"


def test_a_handout_letters_more_than_ten_answers(qapp, tmp_path):
    answers = ", ".join(
        f'{{ text = "Try {n}", when = {{ figure = "price", is = {n} }} }}' for n in range(15, 26)
    )
    lesson = lesson_from(tmp_path, f'{EXAMPLE}question = {{ prompt = "Which?", answers = [{answers}] }}')
    handout_of(lesson).save(tmp_path / "new" / "handout.pdf")
    assert "K. Try 25" in pdf_text(tmp_path / "new" / "handout.pdf").partition("Answers")[2]
