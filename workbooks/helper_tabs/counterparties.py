"""The rows of the default tab, each of which gives its loss and its probability in one of two ways."""

from dataclasses import replace

import numpy as np

import udfs
from udfs.arguments import Argument
from workbooks.helper_tabs.tab import Inputs, arguments_of
from xlcalc.errors import Faults, InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Floats
from xlcalc.ratings import UNRATED
from xlcalc.scr.default.loss_given_default import KINDS, loss_given_default
from xlcalc.scr.default.probability import by_rating
from xlcalc.scr.rules import has_rule

NO_RATING_GIVEN = -1
_DECLARED = arguments_of(udfs.EIOPA_DEFAULT_TYPE1, udfs.EIOPA_COUNTERPARTY_PD, udfs.EIOPA_LGD)
_BLANKS = {"lgd": np.nan, "pd": np.nan, "rating": NO_RATING_GIVEN, "kind": KINDS.index("other"), "value": np.nan}
_HELP = {
    "name": "The counterparty's group. Rows with one name are one exposure",
    "lgd": "The loss given default as an amount. Or leave it blank, and give the value",
    "pd": "The probability of default. Or leave it blank, and give the rating",
    "rating": "Used where there is no probability of default. NR if unrated",
}
COLUMNS: dict[str, Argument] = {
    name: replace(
        argument, help=_HELP.get(name, argument.help), optional=name != "name", blank=_BLANKS.get(name, argument.blank)
    )
    for name, argument in _DECLARED.items()
}


def unused_by(exercise: Exercise) -> dict[str, tuple[str, ...]]:
    """The kinds whose loss given default has no term for an amount."""
    unsecured = ("sponsor",) if "default.lgd.other_collateral" in exercise else ("other", "sponsor")
    funds = ("default_fund", "unfunded_default_fund") * exercise.applies("financing_exposures")
    return {"mitigation": ("other", "mortgage", *["repo"] * bool(funds), *funds), "collateral": (*unsecured, *funds)}


def fixed_probabilities(exercise: Exercise) -> dict[str, str]:
    """The kinds whose probability does not go by the rating, each with its parameter."""
    if not exercise.applies("cleared_derivatives"):
        return {}
    direct = ("clearing_member", "default_fund", "unfunded_default_fund") * has_rule(
        exercise, "default.central_clearing"
    )
    return dict.fromkeys(("cleared", *direct), "default.cleared_pd") | {"cleared_omnibus": "default.cleared_omnibus_pd"}


def complete(inputs: Inputs) -> Inputs:
    """Every column. In a table that goes by ratings alone, a blank rating is unrated, as everywhere else."""
    count = len(inputs.get("name", ()))
    rows = {
        name: np.asarray(inputs[name]) if count and name in inputs else np.full(count, argument.blank)
        for name, argument in COLUMNS.items()
    }
    if "pd" not in inputs and (rows["rating"] != NO_RATING_GIVEN).any():
        rows["rating"] = np.where(rows["rating"] == NO_RATING_GIVEN, UNRATED, rows["rating"])
    return rows


def losses_and_probabilities(rows: Inputs, exercise: Exercise) -> tuple[Floats, Floats]:
    _check(rows, exercise)
    terms = (rows[name] for name in ("kind", "value", "mitigation", "collateral", "full_collateral"))
    kind, value, mitigation, collateral, full = terms
    lgd = loss_given_default(kind, np.nan_to_num(value), mitigation, collateral, full, exercise).value
    pd = by_rating(rows["rating"], exercise).value
    for name, key in fixed_probabilities(exercise).items():
        pd = np.where(kind == KINDS.index(name), exercise[key].value, pd)
    return np.where(np.isnan(rows["lgd"]), lgd, rows["lgd"]), np.where(np.isnan(rows["pd"]), pd, rows["pd"])


def _check(rows: Inputs, exercise: Exercise) -> None:
    has_lgd, has_value = ~np.isnan(rows["lgd"]), ~np.isnan(rows["value"])
    neither = np.isnan(rows["pd"]) & (rows["rating"] == NO_RATING_GIVEN)
    no_loss = ~has_lgd & ~has_value
    tests = [
        ("lgd" if has_lgd.any() else "value", no_loss, "is blank. Give the lgd or the value."),
        ("lgd", has_lgd & has_value, "stands beside a value. Give one of them: the lgd is an amount, not a share."),
        ("pd", neither, "is blank. Give the pd or the rating, which is NR if there is none."),
    ]
    for name, kinds in unused_by(exercise).items():
        unused = has_lgd | np.isin(rows["kind"], [KINDS.index(kind) for kind in kinds])
        cause = f"has no effect beside an lgd, or on the kinds {' and '.join(kinds)}."
        tests.append((name, unused & (rows[name] != 0), f"{cause} Give the value and its kind, or leave it blank."))
    faults = []
    for name, faulty, problem in tests:
        if len(faulty) > 1 and faulty.all():
            faults.append(InputError(name, f"in every row, {problem}"))
        else:
            faults += [InputError(name, problem, int(row) + 1) for row in np.flatnonzero(faulty)]
    if faults:
        raise Faults(faults)
