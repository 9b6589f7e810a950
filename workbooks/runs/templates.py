"""A run's reporting templates: its own two files, and the copy of a workbook that it fills without a map."""

from pathlib import Path
from typing import NamedTuple

from workbooks.case.reading import ReadCase
from workbooks.files.names import TEMPLATES_TABLE, TEMPLATES_WORKBOOK
from workbooks.files.seal import sealed
from workbooks.reporting.published import filled_copy
from workbooks.reporting.table import cells_file
from workbooks.reporting.workbook import templates_workbook
from xlcalc.errors import InputError
from xlcalc.insurer.solvency import Solvency
from xlcalc.programmes import Outcome
from xlcalc.reporting.templates import Templates, filled_templates

_NOT_FOR_GROUPS = "The solo templates are not filled for a group, and nor are the group's own. Run each insurer alone."


class TemplateFiles(NamedTuple):
    ours: dict[str, bytes]
    theirs: dict[str, bytes]
    notes: list[str]


def template_names(read: ReadCase, fills_a_copy: bool) -> list[str]:
    """They go with any copy, which alone would not say which cells are left, or what was checked."""
    has_them = (fills_a_copy or read.exercise.applies("own_templates")) and not read.case.size("entities")
    return [TEMPLATES_WORKBOOK, TEMPLATES_TABLE] * has_them


def check_needs_no_map(read: ReadCase) -> None:
    exercise = read.exercise
    if not exercise.applies("reporting_templates"):
        others = ", ".join(x.name for x in exercise.built_in() if x.applies("reporting_templates"))
        raise InputError("template", f"needs a map under {exercise.name}. Give one, or use: {others}.")
    if read.case.size("entities"):
        raise InputError("template", f"needs a map, as the case has entities. {_NOT_FOR_GROUPS}")


def template_files(read: ReadCase, outcome: Outcome, published: Path | None) -> TemplateFiles:
    """`published` is the workbook to fill, if there is one."""
    if not template_names(read, bool(published)) or not isinstance(outcome.fund, Solvency):
        return TemplateFiles({}, {}, [_NOT_FOR_GROUPS] * read.exercise.applies("own_templates"))
    templates = filled_templates(outcome.fund)
    subject = ", ".join(str(x) for x in (read.case["insurer"], read.case["valuation_date"], read.exercise.title) if x)
    ours = {TEMPLATES_WORKBOOK: sealed(templates_workbook(templates, subject), "run")}
    ours[TEMPLATES_TABLE] = cells_file(templates)
    notes = [*templates.notes, _summary(templates)]
    if published is None:
        return TemplateFiles(ours, {}, notes)
    content, more = filled_copy(published, templates)
    return TemplateFiles(ours, {published.name: content}, [*notes, *more])


def _summary(templates: Templates) -> str:
    verdicts = [x.holds for x in templates.outcomes]
    checks = f"{verdicts.count(True)} checks hold, {verdicts.count(False)} fail and {verdicts.count(None)} are open"
    cells = f"{len(templates.values):,} cells are filled, and {len(templates.left)} are left for you"
    return f"templates: {cells}. {checks}. {TEMPLATES_WORKBOOK} lists them."
