"""Illustrative funds and insurers. Every figure in them is made up."""

from pathlib import Path

FOLDER = Path(__file__).parent
FUNDS = ("deficit", "conditional", "surplus")
# The demo's folder for each further run, with its example and exercise.
MEMBERS = {"members": ("members", "iorp-2015")}
STRESS_TESTS = {
    "stress-2015": ("deficit", "iorp-stress-2015"),
    "stress-2015-dc": ("dc", "iorp-stress-2015"),
    "stress-2022": ("transition", "iorp-stress-2022"),
}
HEDGED = {"hedge": ("hedged", "iorp-2015")}
COMPOSITE = "composite_insurer"
INSURERS = {
    "qis5-life": ("life_insurer", "qis5"),
    "qis5-non-life": ("non_life_insurer", "qis5"),
    "qis5-group": ("group", "qis5"),
    "solvency2": ("life_insurer", "solvency2"),
    "review-2020": ("life_insurer", "review-2020"),
}
TODAY, IMPACT = "solvency2-2025", "impact-2027"  # the demo's folders for the composite insurer
RUNS = (
    *((fund, "iorp-2015") for fund in FUNDS),
    *STRESS_TESTS.values(),
    *INSURERS.values(),
    *(MEMBERS | HEDGED).values(),
    *((COMPOSITE, law) for law in ("solvency2-2025", "solvency2-2027")),
    ("stochastic", "iorp-2015"),  # the demo copies it, but leaves it to its guide to run
)
