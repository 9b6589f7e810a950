"""What a supervisor's validation would find in a workbook."""

from pathlib import Path

from workbooks.checking import any_workbook, case, formulas, inputs
from workbooks.checking.finding import Finding
from workbooks.checking.reference import reference_book
from workbooks.files.opened_workbook import OpenedWorkbook
from workbooks.files.seal import sealed_by
from workbooks.runs.package import KINDS
from workbooks.spreadsheets.shared.book import KIND as INPUT
from xlcalc import exercises

_OTHER_RELEASE = (
    "xlcalc {} wrote this workbook, so a formula that was typed over is found, but not one that was rewritten. Its "
    "figures may since have been corrected: give it to xlcalc run, or carry it over with xlcalc migrate."
)
_NOT_OURS = "xlcalc did not make this workbook, so missing inputs and overwritten formulas are not known."


def _of_results(book: OpenedWorkbook) -> str:
    """Such as an impact or the templates, which have no blank to be compared with."""
    if sealed_by(book.content):
        return "This workbook holds results, and is exactly as xlcalc wrote it."
    return (
        "This workbook holds xlcalc's results. Its errors and sums are checked, but not whether a figure was typed "
        "over. xlcalc verify on its folder says whether it has changed."
    )


def check(path: Path) -> tuple[list[Finding], list[str]]:
    """The findings, and notes on what could not be checked."""
    book = OpenedWorkbook(path)
    if book.kind not in KINDS:
        return list(any_workbook.findings(book)), [_of_results(book) if book.author == "xlcalc" else _NOT_OURS]
    exercise = book.exercise()
    blank = reference_book(book, exercise or exercises.load())
    findings = [*formulas.changed(book, blank), *formulas.changed_headings(book, blank), *inputs.findings(book, blank)]
    notes = [_OTHER_RELEASE.format(book.other_release)] if book.other_release else []
    if exercise is None:
        notes.append("The exercise file is not beside the workbook, so its parameters and case are not checked.")
        return findings, notes
    findings += formulas.changed_parameters(book, exercise)
    if book.kind == INPUT:
        places = {finding.place for finding in findings}
        findings += [finding for finding in case.findings(book) if finding.place not in places]
    return findings, notes
