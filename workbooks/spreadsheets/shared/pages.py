"""A page of figures as a sheet, with the fund's entries and the last run's values."""

from dataclasses import replace
from typing import Any

from workbooks.files.names import AUDIT_WORKBOOK
from workbooks.layout import Block, Form, Note, Override, Step
from workbooks.layout.validation import style_of
from workbooks.spreadsheets.shared import moved
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, Line, Page, while_current
from xlcalc.ledger import Ledger
from xlcalc.pension.mechanisms.balance_sheet import is_stochastic


def page_sheet(page: Page, ledger: Ledger, blank: bool) -> Form:
    blocks: list[Block] = [Note(page.note)]
    valued = any(not line.formula for line in page.lines if isinstance(line, Line))
    for line in page.lines:
        if isinstance(line, Line):
            blocks.append(_override(line, page, ledger, blank))
        elif isinstance(line, Step):
            blocks.append(replace(line, name=page.resolved(line.name), formula=page.resolved(line.formula)))
        else:
            titles = ("Your entry", "Value used", "", "From the last run")
            blocks.append(replace(line, titles=titles) if valued and not line.titles else line)
    return Form(page.sheet, page.title, blocks, (62, 21, 21, 28, 21))


def _override(line: Line, page: Page, ledger: Ledger, blank: bool) -> Override:
    key, formula = f"{page.prefixes[0]}.{line.key}", page.resolved(line.formula)
    stored: Any = None
    if not formula:
        ours = ledger.calculated[key]
        if blank and is_stochastic(ledger.case) and isinstance(ours, float):
            ours = 0.0  # not the figure of the token fund that gave the workbook its shape
        stored, formula = NOT_APPLICABLE if ours is None else ours, f"run.{key}"
    if line.reads:  # text would be skipped by MAX and the like, so it suits only a figure that no other needs
        formula = f'IF({moved.any_of(map(page.resolved, line.reads))}>0,"run again",{formula})'
    if not line.formula or line.reads_run:
        keys = moved.sources(key, ledger) if page.traced and not line.reads else []
        keys = [x for x in keys if x not in map(page.resolved, line.ignores)]
        formula = while_current(formula, *filter(None, [moved.any_of(keys)]), *map(page.resolved, line.rests_on))
    if blank and line.essential:
        stored, formula = None, f"IF({formula}=0,NA(),{formula})" if line.formula else "NA()"
    argument = line.argument
    style, paragraph = line.style or style_of(argument), ledger.figures[key].paragraph
    entered, audit = ledger.case.entered.get(key), "" if blank else AUDIT_WORKBOOK
    return Override(key, line.label, argument, entered, formula, paragraph, style, line.result, stored, audit)
