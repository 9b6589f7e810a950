"""The sheets of a group."""

import numpy as np

from workbooks.layout import Column, Heading, Listing
from workbooks.spreadsheets.insurer.own_funds import AVAILABLE, eligible_lines
from workbooks.spreadsheets.insurer.sheets import SIGNED, Sheets, fixed, listing, page, ratio_line
from workbooks.spreadsheets.shared.line import Line, Lines, Page, total
from xlcalc.case import filled
from xlcalc.exercises import Exercise
from xlcalc.insurer.group import NON_AVAILABLE, PREFIX, ROLES
from xlcalc.insurer.solvency import Solvency

_TABLE = f"{PREFIX}.entities"


def _sum(weight: str, column: str, role: str = "") -> str:
    chosen = f'--({_TABLE}.role="{role}"),' if role else ""
    return f"IF(case.current,SUMPRODUCT({chosen}{_TABLE}.{weight},{_TABLE}.{column}),NA())"


def _pages(exercise: Exercise) -> list[Page]:
    diversified = "#.scr"
    if exercise.applies("group_taxes"):
        relief, solo = _sum("inside", "tax_relief"), _sum("inside", "scr")
        apart = f"(#.scr-#.scr.adjustment.taxes)*IF({solo}+{relief}>0,{solo}/({solo}+{relief}),1)"
        diversified = f'IF(settings.taxed_apart="yes",{apart},#.scr)'
    available = {tier: f"#.available.{tier}" for tier in AVAILABLE}
    for tier in NON_AVAILABLE.values():
        available[tier] += f"-@.unavailable.{tier}"
    available["unrestricted"] += "+#.risk_margin-@.risk_margin+@.participations-@.unavailable.minorities"
    parts = ("insurance", "other_financial", "aggregated")
    other_sectors = _sum("share", "own_funds", "other_financial")
    lines: Lines = [
        Heading("Consolidation: the SCR"),
        Line("scr.diversified", "On the consolidated data", diversified),
        Line("scr.floor", "Its floor: the sum of the MCRs", _sum("inside", "mcr")),
        Line("scr.participations", "Insurers that are not controlled", _sum("share", "scr", "participation")),
        Line("scr.insurance", "Insurance", "MAX(@.scr.diversified,@.scr.floor)+@.scr.participations"),
        Line("scr.other_financial", "Other financial sectors", _sum("share", "scr", "other_financial")),
        Line("scr.aggregated", "Entities that are aggregated", _sum("counted", "adjusted_scr", "aggregated")),
        Line("scr", "Group SCR", total(f"scr.{x}" for x in parts), result=True),
        Heading("Consolidation: available own funds"),
        Line("risk_margin", "Risk margin: the sum of the entities'", _sum("inside", "risk_margin")),
        Line("participations", "Insurers that are not controlled", _sum("share", "own_funds", "participation"), SIGNED),
        Line("unavailable.minorities", "Not available: minority interests", _sum("inside", "minorities")),
        *(
            Line(f"unavailable.{tier}", f"Not available: tier {column[-1]}", _sum("excess", column))
            for column, tier in NON_AVAILABLE.items()
        ),
        *(Line(f"available.{tier}", label, available[tier], SIGNED) for tier, label in AVAILABLE.items()),
        Heading("Consolidation: cover of the SCR"),
        *eligible_lines("own_funds.insurance", "scr.insurance", "scr"),
        Line("own_funds.other_financial", "Other financial sectors", other_sectors, SIGNED),
        Line("own_funds.aggregated", "Entities that are aggregated", _sum("counted", "net", "aggregated"), SIGNED),
        Line("own_funds", "Group own funds", total(f"own_funds.{x}" for x in parts), SIGNED, True),
        ratio_line("solvency_ratio", "Group solvency ratio", "@.own_funds", "@.scr"),
        Heading("Deduction and aggregation"),
        Line("aggregation.unadjusted_scr", "Sum of the solo SCRs", _sum("counted", "scr")),
        Line("aggregation.scr", "The same without intra-group transactions", _sum("counted", "adjusted_scr")),
        Line("aggregation.own_funds", "Own funds", _sum("counted", "net"), SIGNED),
        ratio_line(
            "aggregation.solvency_ratio", "Group solvency ratio", "@.aggregation.own_funds", "@.aggregation.scr"
        ),
    ]
    return [page("Group", "Group solvency", lines, PREFIX)]


def _listings(run: Solvency) -> list[Listing]:
    rows = run.ledger.case.tables["entities"]
    if not len(rows["name"]):
        return []
    rows = rows | {"adjusted_scr": filled(rows["adjusted_scr"], rows["scr"])}
    amounts = {
        "scr": "Solo SCR",
        "adjusted_scr": "Without intra-group transactions",
        "mcr": "MCR",
        "risk_margin": "Risk margin",
        "tax_relief": "Absorbed by deferred taxes",
        "own_funds": "Own funds",
        "intra_group": "Intra-group items",
        **{name: f"Non-available, tier {name[-1]}" for name in NON_AVAILABLE},
    }
    locked, solo = f"({'+'.join(f'[{name}]' for name in NON_AVAILABLE)})", _sum("inside", "scr")
    controlled = 'OR([role]="subsidiary",[role]="aggregated")'
    minorities = f"(1-[share]/[consolidated_share])*MAX([own_funds]-MAX({locked},[contribution]),0)"
    inside = 'IF(OR([role]="parent",[role]="subsidiary"),[consolidated_share],0)'
    share = f"{PREFIX}.scr.diversified/{solo}"
    if run.ledger.exercise.applies("amendable_own_funds"):
        share = f"IF(group.contribution_capped,MIN({share},1),{share})"
    contribution = f"IF([inside]*[scr]>0,[scr]*{share},0)"
    lost = f"IF({locked}>0,[inside]*MAX(1-[contribution]/{locked},0),0)"
    counted = f"IF(AND({controlled},[own_funds]<[scr],group.whole_deficit),1,[share])"
    columns = [
        Column("name", "Entity", values=rows["name"].tolist(), style="text", width=32),
        Column("role", "Role", values=[ROLES[x] for x in rows["role"]], style="text", width=18),
        fixed("share", "Share", rows["share"], "share"),
        fixed("consolidated_share", "Share in the accounts", rows["consolidated_share"], "share"),
        *(Column(name, label, values=np.nan_to_num(rows[name]).tolist()) for name, label in amounts.items()),
        Column("inside", "Share in the data", formula=inside, style="share"),
        Column("contribution", "Contribution to the group SCR, if wholly consolidated", formula=contribution),
        Column("excess", "Share of the non-available that is lost", formula=lost, style="share"),
        Column("minorities", "Minority interests in excess", formula=f'IF([role]="subsidiary",{minorities},0)'),
        Column("counted", "Share in aggregation", formula=counted, style="share"),
        Column("net", "Own funds in aggregation", formula=f"[own_funds]-[intra_group]-MAX({locked}-[scr],0)"),
    ]
    note = "The entities as the last run read them. To change one, change the case and run it again."
    return [listing("Group entities", _TABLE, "What each entity brings", columns, note)]


SHEETS = Sheets(_pages, _listings)
