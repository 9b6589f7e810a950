"""An insurer's operational risk."""

import numpy as np

from xlcalc.insurer import transitional
from xlcalc.insurer.undertaking import PREFIX, Undertaking
from xlcalc.ledger import Section
from xlcalc.lines_of_business import LIKE_LIFE, LIKE_NON_LIFE, LINES
from xlcalc.scr.operational import Business, capped, uncapped

# Unit-linked business has a charge on its expenses instead.
BUSINESSES = {"life": tuple(x for x in LIKE_LIFE if x != "unit_linked"), "non_life": LIKE_NON_LIFE}
_USUAL_EXPENSES = 0.01  # of unit-linked assets, to judge what is at stake without the setting


def operational_charges(at: Section) -> None:
    """Before any transitional deduction, which the risk margin's reference undertaking does not have."""
    ledger, paragraph = at.ledger, at.cite("operational")
    for name, lines in BUSINESSES.items():
        own = np.isin(ledger.case.tables["premiums"]["line"], [LINES.index(line) for line in lines])
        for key, column in (("premiums", "gross_earned"), ("previous_premiums", "gross_earned_previous")):
            at.put(f"operational.{name}.{key}", lambda: ledger.table("premiums", own)[column].sum(where=own), paragraph)
        at.put(f"operational.{name}.provisions", lambda: at.total(*(f"best_estimate.{x}" for x in lines)), paragraph)

    def business(name: str) -> Business:
        return Business(*(at[f"operational.{name}.{x}"] for x in Business._fields))

    # Unwatched, or each charge would cite the other's factors too.
    exercise = at.exercise.unwatched
    for index, key in enumerate(("premiums", "provisions")):
        at.put(f"scr.operational.{key}", lambda: uncapped(business("life"), business("non_life"), exercise)[index])
    with at.figure("scr.operational.unit_linked", paragraph) as figure:
        figure.result = at.setting("unit_linked_expenses") * at.parameter("operational.expenses")


def operational_risk(undertaking: Undertaking) -> None:
    at = undertaking.at
    if has_deduction := at.exercise.applies(transitional.METHOD):
        _after_deduction(at)
    with at.figure("scr.operational") as figure:
        basic, premiums, provisions = at["scr.basic"], at["scr.operational.premiums"], at["scr.operational.provisions"]
        provisions -= at["transitional.operational"] if has_deduction else 0.0
        others = capped(basic, premiums, provisions, 0.0, at.exercise)
        figure.result = others._replace(value=others.value + at["scr.operational.unit_linked"])
    _raise_doubts(undertaking)


def _after_deduction(at: Section) -> None:
    paragraph = at.cite("transitional_volumes")
    for name, lines in BUSINESSES.items():
        with at.figure(f"transitional.operational.{name}", paragraph) as figure:
            figure.result = at[f"operational.{name}.provisions"] - transitional.off_best_estimate(at, *lines)

    def charge(key: str) -> float:
        life, non_life = (
            Business(provisions=at[key.format(name)], premiums=0.0, previous_premiums=0.0) for name in BUSINESSES
        )
        return float(at.ledger.read(uncapped(life, non_life, at.exercise.unwatched)[1]))

    with at.figure("transitional.operational", paragraph) as figure:
        figure.result = charge("operational.{}.provisions") - charge("transitional.operational.{}")


def _raise_doubts(undertaking: Undertaking) -> None:
    at, case = undertaking.at, undertaking.ledger.case
    # Premiums could well double the charge, up to its cap.
    charge = at.peek("scr.operational.provisions")
    at_stake = min(charge, max(at.parameter("operational.cap") * at.peek("scr.basic") - charge, 0.0))
    at_stake *= not any(key.startswith((f"{PREFIX}.operational.", f"{PREFIX}.scr.operational")) for key in case.entered)
    if not case.size("premiums") and at.peek("best_estimate"):
        text = "There is no table premiums, so operational risk rests on the provisions alone."
        undertaking.doubt("premiums", text, at_stake)
    for name, lines in BUSINESSES.items() if case.size("premiums") else ():
        provisions = at.peek(f"operational.{name}.provisions")
        if provisions and not np.isin(case.tables["premiums"]["line"], [LINES.index(x) for x in lines]).any():
            business = name.replace("_", "-")
            text = f"premiums has no row for {business} business, so operational risk has no premiums of it."
            every = sum(abs(at.peek(f"operational.{x}.provisions")) for x in BUSINESSES)
            undertaking.doubt("premiums", text, at_stake * provisions / every)
    units = at.peek("unit_linked_assets") or at.peek("best_estimate.unit_linked")
    if units and not case["unit_linked_expenses"]:
        text = "There is unit-linked business, but unit_linked_expenses is nil, so it bears no operational risk."
        unset = case.settings["unit_linked_expenses"].origin == "default"
        at_stake = unset * at.parameter("operational.expenses") * _USUAL_EXPENSES * units
        undertaking.doubt("unit_linked_expenses", text, at_stake)
