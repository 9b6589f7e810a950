"""An insurer's balance sheet."""

from collections.abc import Iterator

from xlcalc.case import Case
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.insurer.undertaking import Undertaking

ASSETS = ("investments", "unit_linked_assets", "recoverables", "other_assets")
PROVISIONS = ("best_estimate", "as_a_whole", "risk_margin")
SUBORDINATED = tuple(f"subordinated_tier_{tier}" for tier in (1, 2, 3))


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    if case["tax_base"] is not None and not case["tax_rate"]:
        yield InputError("settings.tax_base", "needs a tax_rate. Give one, or leave both out.")
    if case["tax_base"] is not None and case["deferred_tax_liabilities"]:
        yield InputError("settings.tax_base", "gives the deferred tax liabilities, which are set too. Keep one.")


def excess_of_assets(undertaking: Undertaking) -> None:
    at = undertaking.at
    paragraph = at.cite("balance_sheet")
    with at.figure("technical_provisions", at.cite("technical_provisions")) as figure:
        figure.result = at.total(*PROVISIONS)
        if at.exercise.applies("transitional_measures"):
            figure.result -= at["transitional.provisions"]
    at.put("subordinated", lambda: sum(map(at.setting, SUBORDINATED)), paragraph)
    at.put("other_liabilities", lambda: at.setting("other_liabilities"), paragraph)
    owed = ("technical_provisions", "subordinated", "other_liabilities")
    with at.figure("deferred_tax_liabilities", paragraph) as taxes:
        if (base := at.setting("tax_base")) is None:
            taxes.result = at.setting("deferred_tax_liabilities")
        else:
            taxes.result = at.setting("tax_rate") * max(at.total(*ASSETS) - at.total(*owed) - base, 0.0)
    at.put("deferred_tax_assets", lambda: at.setting("deferred_tax_assets"), paragraph)
    at.put("total_assets", lambda: at.total(*ASSETS, "deferred_tax_assets"), paragraph)
    at.put("total_liabilities", lambda: at.total(*owed, "deferred_tax_liabilities"), paragraph)
    at.put("excess_of_assets", lambda: at["total_assets"] - at["total_liabilities"], paragraph)
