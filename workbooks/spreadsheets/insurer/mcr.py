"""The sheet of the MCR."""

import numpy as np

from workbooks.helper_tabs.mcr import corridor, life_charge, line_charge
from workbooks.helper_tabs.tab import Inputs
from workbooks.layout import Heading, Step
from workbooks.spreadsheets.insurer.sheets import SIGNED, Sheets, page
from workbooks.spreadsheets.insurer.transitional import less_transitional
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, Line, Lines, Page, setting_or, total
from xlcalc import mcr
from xlcalc.exercises import Exercise
from xlcalc.insurer.mcr import ACTIVITIES, OTHER_LIFE, net_provisions
from xlcalc.insurer.solvency import Solvency
from xlcalc.lines_of_business import LIKE_NON_LIFE, label


def _net(exercise: Exercise, *lines: str) -> str:
    net = "+".join(f"@.best_estimate.{line}-@.recoverables.{line}" for line in lines)
    return net + less_transitional(exercise, *lines)


def _floor(exercise: Exercise, chosen: slice) -> str:
    rows, formula = exercise.labels(exercise.parameters["mcr.absolute_floor"].rows), "0"
    for kind, parts in mcr.KINDS.items():
        amount = "+".join(f"INDEX(mcr.absolute_floor,{rows.index(part) + 1})" for part in parts[chosen])
        formula = f'IF(@.mcr.kind="{kind}",{amount or 0},{formula})'
    return f"{formula}*{setting_or('one_euro', '1')}"


def _pages(exercise: Exercise) -> list[Page]:
    paragraph, share = exercise.cite("mcr_non_life"), "settings.unit_linked_guaranteed_share"
    life = {
        "guaranteed": "@.mcr.guaranteed",
        "discretionary": "@.mcr.discretionary",
        "unit_linked": f"(1-{share})*@.mcr.unit_linked",
        "unit_linked_guaranteed": f"{share}*@.mcr.unit_linked",
        "other": "@.mcr.other_life",
        "capital_at_risk": "settings.total_capital_at_risk",
    }
    guaranteed = f"{_net(exercise, 'with_profit')}-@.mcr.discretionary"
    lines: Lines = [
        Heading("The requirement"),
        Line("mcr.linear", "Linear MCR", "@.mcr.linear.non_life+@.mcr.linear.life", SIGNED),
        Line("mcr.combined", "Within the corridor of the SCR", corridor("@.mcr.linear", "@.scr")),
        Line("mcr.kind", "Kind of insurer", unit=tuple(mcr.KINDS)),
        Line("mcr.absolute_floor", "Absolute floor", _floor(exercise, slice(None))),
        Line("mcr", "Minimum capital requirement", "MAX(@.mcr.combined,@.mcr.absolute_floor)", result=True),
        *_notional(exercise),
        Heading("Life obligations, net of reinsurance"),
        Line("mcr.discretionary", "With-profit: future discretionary benefits", unit=SIGNED),
        Line("mcr.guaranteed", "With-profit: guaranteed benefits", guaranteed, SIGNED),
        Line("mcr.unit_linked", "Unit-linked", f"{_net(exercise, 'unit_linked')}+@.as_a_whole", SIGNED),
        Line("mcr.other_life", "All other life obligations", _net(exercise, *OTHER_LIFE), SIGNED),
        Line("mcr.linear.life", "Linear MCR, life", life_charge(life, exercise), SIGNED, True),
        Heading("Non-life premiums written, net of reinsurance"),
        *(Line(f"mcr.written.{line}", label(line), unit=SIGNED) for line in LIKE_NON_LIFE),
        Heading("Non-life charges"),
        *(
            Step(
                f"@.work.mcr.{x}",
                label(x),
                line_charge(row, _net(exercise, x), f"@.mcr.written.{x}"),
                paragraph=paragraph,
            )
            for row, x in enumerate(LIKE_NON_LIFE, 1)
        ),
        Line("mcr.linear.non_life", "Linear MCR, non-life", total(f"work.mcr.{x}" for x in LIKE_NON_LIFE), result=True),
    ]
    return [page("MCR", "Minimum capital requirement", lines)]


def _notional(exercise: Exercise) -> Lines:
    both, annuities = "(@.mcr.activity.non_life+@.mcr.activity.life)", f"MAX({_net(exercise, 'non_life_annuities')},0)"
    set_off = f"{annuities}+MAX(@.mcr.other_life-({_net(exercise, 'non_life_annuities')}),0)-MAX(@.mcr.other_life,0)"
    of_life = f"@.mcr.linear-@.mcr.activity.non_life+mcr.life.other*({set_off})"
    of_non_life = f"@.mcr.linear.non_life+mcr.life.other*{annuities}"
    lines: Lines = [
        Heading("A composite's two activities"),
        Line("mcr.activity.non_life", "Linear MCR of the non-life activity", of_non_life, SIGNED),
        Line("mcr.activity.life", "Linear MCR of the life activity", of_life, SIGNED),
    ]
    for index, activity in enumerate(ACTIVITIES):
        own = f"@.mcr.activity.{activity}"
        notional = f"MAX({corridor(own, f'@.scr*{own}/{both}')},{_floor(exercise, slice(index, index + 1))})"
        formula = f'IF(AND(LEFT(@.mcr.kind,9)="composite",{both}>0),{notional},"{NOT_APPLICABLE}")'
        lines.append(Line(f"mcr.notional.{activity}", f"Notional {activity.replace('_', '-')} MCR", formula))
    return lines


def _tabs(run: Solvency) -> dict[str, Inputs]:
    figure = run.at.peek
    provisions = np.array([net_provisions(run.at, x) for x in LIKE_NON_LIFE])
    premiums = np.array([figure(f"mcr.written.{line}") for line in LIKE_NON_LIFE])
    held, case = np.flatnonzero((provisions != 0) | (premiums != 0)), run.ledger.case
    guaranteed = case["unit_linked_guaranteed_share"] * figure("mcr.unit_linked")
    inputs = {name: figure(f"mcr.{name}") for name in ("guaranteed", "discretionary", "absolute_floor")} | {
        "unit_linked": figure("mcr.unit_linked") - guaranteed,
        "unit_linked_guaranteed": guaranteed,
        "other": figure("mcr.other_life"),
        "capital_at_risk": case["total_capital_at_risk"],
        "scr": figure("scr"),
    }
    return {"mcr": inputs | {"line": held, "provisions": provisions[held], "premiums": premiums[held]}}


SHEETS = Sheets(_pages, tabs=_tabs)
