from argparse import Namespace

from workbooks.change_results import MEMBER_COLUMNS, Change, headline, is_ratio
from workbooks.command.printing import aligned, print_outcome
from workbooks.report.figures import number, percent, points, unit_for
from workbooks.results import NOT_APPLICABLE
from workbooks.runs.change import change

_NARROW = {"Best estimate": "Best est.", "Financial assets": "Assets", "Deficit before support": "Deficit"}
_NARROW |= {"Excess of assets": "Excess", "Funding ratio": "Funding", "Solvency ratio": "Solvency"}


def run(options: Namespace) -> None:
    result = change(options.old, options.new, options.out, options.exercise, cash_flow=options.cash_flow)
    print_outcome(result, _tables, options)


def _tables(result: Change) -> str:
    keys, (start, end) = result.shown, result.dates
    unit, name, _, decimals = unit_for(max(abs(result[f"{x}.{key}"] or 0.0) for key in keys for x in ("old", "new")))

    def shown(key: str, value: float | None, signed: bool = False) -> str:
        if is_ratio(key):
            return points(value) if signed else percent(value)
        return NOT_APPLICABLE if value is None else number(value / unit, decimals, signed)

    rows = [["", *(_NARROW.get(headline(key), headline(key)) for key in keys)]]
    rows.append([f"Old, {start}", *(shown(key, result[f"old.{key}"]) for key in keys)])
    for step in result.labels:
        rows.append([step, *(shown(key, result[f"change.{key}.{step}"], True) for key in keys)])
        for part in result.parts(step):
            rows.append([f"  {part}", *(shown(key, result.get(f"part.{key}.{step}.{part}"), True) for key in keys)])
    rows.append([f"New, {end}", *(shown(key, result[f"new.{key}"]) for key in keys)])
    title = f"{keys[0].partition('.')[0]}, in {f'{result.currency} {name}'.strip()}. A ratio changes in points."
    lines = [title, "", *aligned(rows)]
    if result.movements:
        members = [["Members", *MEMBER_COLUMNS.values()]]
        for movement in result.movements:
            before, after, *values = (result[f"members.{movement}.{x}"] for x in MEMBER_COLUMNS)
            amounts = (shown("", value, at == len(values)) for at, value in enumerate(values, 1))
            members.append([movement, f"{before:,.0f}", f"{after:,.0f}", *amounts])
        lines += ["", *aligned(members)]
    return "\n".join(lines).replace("\N{MINUS SIGN}", "-")
