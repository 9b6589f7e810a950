"""The package's words for ours."""

from xlcalc.ratings import UNRATED

STEPS = range(UNRATED + 1)
PROPORTIONATE = {"proportionality_satisfied": True}
COMPLIANT = {"mcr_compliant": True, "sfcr_published": True}
_DIRECT = ["motor_liability", "other_motor", "marine", "fire", "liability", "credit", "legal", "assistance"]
# In the orders of Annexes II, XIV and XIX.
NON_LIFE = [*_DIRECT, "miscellaneous", "np_casualty", "np_marine", "np_property"]
HEALTH = ["medical_expense", "income_protection", "workers_compensation", "np_health"]
MCR_LINES = [*HEALTH[:3], *NON_LIFE, HEALTH[3]]
LIABILITY = [f"{group}_liability" for group in ("professional", "employers", "directors", "general", "np")]
OTHER_CATASTROPHE = ["transport", "np_transport", "miscellaneous", "np_casualty", "np_credit"]
PERILS = ("windstorm", "earthquake", "flood", "hail", "subsidence")
EVENTS = {
    "death": "death",
    "permanent_disability": "permanent_disability",
    "short_term_disability": "twelve_month_disability",
    "medical": "medical_treatment",
}
MODULES = {"non_life": "nonlife", "non_slt": "nslt"}


def stepped(step: int) -> dict[str, str]:
    return {} if step == UNRATED else {"credit_quality_step": str(step)}


def numbered(values: object) -> dict[str, object]:
    return {str(number): value for number, value in enumerate(values, 1)}


def affirmed(conditions: str) -> dict[str, bool]:
    return dict.fromkeys(conditions.split(), True)
