"""The sheet of the Regulation's tests for long-term equity."""

from workbooks.helper_tabs.liquid_assets import HEADINGS, LABELS, within_limits
from workbooks.layout import Heading
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, Line, Lines, setting_or, total
from xlcalc import units
from xlcalc.insurer.market.forced_sales import LIQUID
from xlcalc.lines_of_business import LIKE_LIFE, LIKE_NON_LIFE


def long_term_lines() -> Lines:
    return [*_life(), *_buffer()]


def _life() -> Lines:
    illiquid, owed = "@.long_term.illiquid_liabilities", "@.long_term.life_best_estimate"
    limit = f"IF({owed}>0,MIN({illiquid},MIN({illiquid}/{owed},1)*@.long_term.life_equities),0)"
    estimate = total(f"best_estimate.{line}" for line in LIKE_LIFE)
    return [
        Heading("Equities behind life obligations"),
        Line("long_term.illiquid_liabilities", "Best estimate of the long, illiquid products"),
        Line("long_term.life_best_estimate", "Best estimate of all life obligations", estimate, units.SIGNED_AMOUNT),
        Line("long_term.life_equities", "All equities behind them"),
        Line("long_term.life_claimed", "Of which claimed as long-term"),
        Line("long_term.life_limit", "The most that can be long-term", limit, result=True),
    ]


def _buffer() -> Lines:
    keys = {kind: f"@.{key}" for key, kind in LIQUID.items()}
    steps, whole = within_limits(lambda *kind: keys[kind], setting_or("one_euro", "1"), "@.long_term.limits.")
    ceded, weak = "@.long_term.recoverables", "@.long_term.unrecognised_recoverables"
    cut = f"liquidity.haircut.reinsurance*MAX({ceded}-{weak},0)+liquidity.haircut.other_reinsurance*{weak}"
    gross, recoverables = (total(f"{x}.{line}" for line in LIKE_NON_LIFE) for x in ("best_estimate", "recoverables"))
    owed = "@.long_term.best_estimate"
    buffer = f'IF({owed}>0,@.long_term.liquid_assets/{owed},"{NOT_APPLICABLE}")'
    lines: Lines = [
        Heading("Equities behind non-life obligations"),
        Line("long_term.recoverables", "Non-life recoverables", recoverables, units.SIGNED_AMOUNT),
        Line("long_term.unrecognised_recoverables", "Of which not recognised as risk mitigation"),
        Line(
            "long_term.best_estimate",
            "Non-life best estimate, less those after haircuts",
            f"{gross}-{ceded}+{cut}",
            units.SIGNED_AMOUNT,
        ),
        Line("long_term.liquid_assets", "Liquid assets, within the limits and after haircuts", whole),
        Line("long_term.buffer", "Liquidity buffer", buffer, units.FACTOR, result=True),
    ]
    for in_fund, heading in HEADINGS.items():
        lines += [Heading(heading), *(Line(key, LABELS[name]) for key, (name, x) in LIQUID.items() if x == in_fund)]
    return [*lines, Heading("Within the limits, before haircuts"), *steps]
