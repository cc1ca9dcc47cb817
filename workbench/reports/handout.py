"""A lesson's scene as a grid, and the whole lesson as a PDF handout."""

from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase

from workbench.core.progress import Progress, silent
from workbench.lessons.lesson import Lesson
from workbench.lessons.scene import Scene
from workbench.reports.grid import Cell, Grid
from workbench.reports.grid_painter import grid_image
from workbench.reports.market_grids import grid_maker
from workbench.reports.palette import GREY, Style
from workbench.reports.pdf import Pdf

_COVERED = {"covered": Style("Committed: what will these hours be?", "?", GREY)}


def scene_grid(scene: Scene, covered: bool = False) -> Grid | None:
    """A `covered` grid shows only which hours are committed, for a question that is still open."""
    if not scene.step.grid:
        return None
    make = grid_maker(scene.market)
    grid = make(scene.outcome, scene.step.resource, scene.scope.first_day, scene.scope.last_day)
    if covered:
        cells = {
            hour: Cell([(a, b, "covered") for a, b, _ in cell.slices], "?" * bool(cell.slices))
            for hour, cell in grid.cells.items()
        }
        return Grid(
            grid.clock, grid.first_day, grid.last_day, _COVERED, cells, total_heading=grid.total_heading
        )
    if hours := scene.highlighted_hours():
        grid.cells = {hour: replace(cell, faded=hour not in hours) for hour, cell in grid.cells.items()}
    grid.trim_legend()
    return grid


def _add_scene(pdf: Pdf, scene: Scene) -> None:
    step, lesson = scene.step, scene.lesson
    if grid := scene_grid(scene):
        pdf.image(grid_image(grid, width=900))
    if step.table:
        columns = [step.table.table[name] for name in step.columns]
        pdf.rows(columns, scene.rows(step.table), scene.market.clock)
    named = [(lesson.controls[name].label, name) for name in step.controls] + [
        (lesson.figures[name].label, name) for name in step.tiles
    ]
    pdf.fields((label, scene.in_words(name)) for label, name in named)
    for note in scene.notes:
        pdf.paragraph(note)


def write_handout(lesson: Lesson, path: Path, progress: Progress = silent) -> None:
    """The answers to questions come at the end, so that the handout can be given out beforehand."""
    pdf, asked = Pdf(lesson.title), []
    pdf.paragraph(lesson.summary, muted=True)
    for place, step in enumerate(lesson.steps):
        progress(place / len(lesson.steps), "Writing the handout")
        scene = Scene(lesson, place)
        title = f"{place + 1}. {scene.fill(step.title)}"
        pdf.heading(title)
        pdf.paragraph(scene.fill(step.text))
        if step.question is None:
            _add_scene(pdf, scene)
            continue
        lettered = zip(ascii_uppercase, step.question.answers, strict=False)
        answers = [f"{letter}. {scene.fill(answer.text)}" for letter, answer in lettered]
        asked.append((title, scene, answers))
        pdf.paragraph(scene.fill(step.question.prompt))
        pdf.paragraph("\n".join(answers), indent=1)
    if asked:
        pdf.heading("Answers", new_page=True)
    for title, scene, answers in asked:
        pdf.heading(title, level=3)
        pdf.paragraph(answers[scene.right_answer])
        _add_scene(pdf, scene)
    pdf.save(path)
