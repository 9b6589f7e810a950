"""The sheet of the transitional measures."""

from workbooks.layout import Heading
from workbooks.spreadsheets.insurer.sheets import SIGNED, Sheets, page
from workbooks.spreadsheets.shared.line import Line, Lines, Page, total
from xlcalc import units
from xlcalc.exercises import Exercise
from xlcalc.insurer.capital.operational import BUSINESSES
from xlcalc.insurer.transitional import METHOD, WITHOUT
from xlcalc.lines_of_business import LINES, label

SHEET = "Transitional measures"
_LABELS = (
    *("Technical provisions", "Own funds eligible for the SCR", "SCR", "Solvency ratio"),
    *("Own funds eligible for the MCR", "MCR", "MCR ratio"),
)


def less_transitional(exercise: Exercise, *lines: str) -> str:
    """The terms that take the deduction off these lines' best estimate."""
    return "".join(f"-@.transitional.beyond_margin.{line}" for line in lines if exercise.applies(METHOD))


def _by_line(key: str) -> Lines:
    share = "@.transitional.day_one.{}/@.transitional.day_one"
    formula = f"IF(@.transitional.day_one=0,0,@.transitional.{key}*{share})"
    return [Line(f"transitional.{key}.{line}", label(line), formula.format(line), SIGNED) for line in LINES]


def _pages(exercise: Exercise) -> list[Page]:
    if not exercise.applies(METHOD):
        return []
    most, limit = "@.transitional.portion*MAX(@.transitional.day_one,0)", "settings.transitional_limit"
    deduction = f"IF(ISTEXT({limit}),{most},MIN({most},{limit}))"
    factors = {"life": "operational.provisions", "non_life": "operational.non_life_provisions"}
    fall = "+".join(
        f"{factor}*(MAX(@.operational.{name}.provisions,0)-MAX(@.transitional.operational.{name},0))"
        for name, factor in factors.items()
    )
    lines: Lines = [
        Heading("The position without the measures"),
        *(
            Line(f"without_transitionals.{key}", text, unit=units.COVER if "ratio" in key else SIGNED)
            for key, text in zip(WITHOUT, _LABELS, strict=True)
        ),
        Heading("The measures"),
        Line("transitional.portion", "Portion that still counts", unit=units.SHARE),
        Line("transitional.rate_adjustment", "Adjustment to the rates, in the insurer's currency", unit=units.RATE),
        Line("transitional.rates", "What it takes off the net best estimate", unit=SIGNED),
        Line(
            "transitional.day_one", "Difference on day one", total(f"transitional.day_one.{x}" for x in LINES), SIGNED
        ),
        Line("transitional.provisions", "Deduction from technical provisions", deduction, result=True),
        Line(
            "transitional.beyond_margin",
            "Of which beyond the risk margin",
            "MAX(@.transitional.provisions-@.risk_margin,0)",
        ),
        Heading("Operational risk after the deduction"),
        *(
            Line(
                f"transitional.operational.{name}",
                f"{'Life without unit-linked' if name == 'life' else 'Non-life'}: provisions",
                f"@.operational.{name}.provisions{less_transitional(exercise, *own)}",
                SIGNED,
            )
            for name, own in BUSINESSES.items()
        ),
        Line("transitional.operational", "Fall in the charge on provisions", fall, SIGNED),
        Heading("Difference on day one, by line"),
        *(Line(f"transitional.day_one.{line}", label(line), unit=SIGNED) for line in LINES),
        Heading("Deduction, by line"),
        *_by_line("provisions"),
        Heading("Beyond the risk margin, by line"),
        *_by_line("beyond_margin"),
    ]
    return [page(SHEET, "Transitional measures", lines)]


SHEETS = Sheets(_pages)
