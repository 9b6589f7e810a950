"""A million members valued month by month, beside the same fund valued yearly, and beside a library of annuities."""

import io
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import workbooks
from benchmarks.assessment import HOLDINGS, MEMBERS, ROOT, measured_run, write_fund
from benchmarks.timing import Row, best_in_turns, check_same, timed

_TODAY, _TABLE_YEAR = np.datetime64("2014-12-31"), 2012  # the demo fund's
_SAMPLE, _ROUNDS = 200, 7
_FIRST_RELEASE = "c1bc9ca"


def write_monthly_fund(folder: Path, members: int, holdings: int) -> Path:
    """The large fund with dates of birth, monthly pensions, a table by age and year, and every shock to lives."""
    write_fund(folder, members, holdings)
    random, people = np.random.default_rng(13), pd.read_csv(folder / "members.csv", dtype=str)
    for age, born in (("age", "birth_date"), ("partner_age", "partner_birth_date")):
        days = 365.25 * (people.pop(age).astype(int).to_numpy() + random.uniform(0.01, 0.99, members))
        people[born] = _TODAY - days.astype("timedelta64[D]")
    people.to_csv(folder / "members.csv", index=False)

    table = pd.read_csv(folder / "mortality.csv").merge(pd.DataFrame({"year": range(2015, 2116)}), how="cross")
    table["q"] *= (1 - table.pop("improvement")) ** (table["year"] - _TABLE_YEAR)
    table.to_csv(folder / "mortality.csv", index=False, float_format="%.8f")

    settings = pd.read_csv(folder / "settings.csv", dtype=str, index_col="name")["value"].drop("mortality_year")
    more = {"payments_per_year": 12, "payment_timing": "advance", "age_basis": "nearest_month"}
    more |= {f"include_{risk}": "yes" for risk in ("mortality", "catastrophe", "expense")}
    pd.Series(settings.to_dict() | more, name="value").to_csv(folder / "settings.csv", index_label="name")
    return folder


def _beside_a_library(whole_run: float) -> Iterator[Row]:
    """It has one rate and one period table, so both value plain pensions in payment on those."""
    from lifeActuary import annuities
    from lifeActuary.mortality_table import MortalityTable

    table_ages = np.arange(20, 131)
    q = 1 - np.exp(-0.00022 - 2.7e-6 * 1.124**table_ages * 0.124 / np.log(1.124))  # the Standard Ultimate Life Table
    table, ages = MortalityTable(mt=[20, *q]), np.random.default_rng(13).integers(60 * 12, 95 * 12, _SAMPLE) / 12
    case = {
        "settings": {"currency": "EUR", "payments_per_year": 12, "payment_timing": "advance"},
        "curve": pd.DataFrame({"maturity": range(1, 101), "rate": 0.03}),
        "mortality": pd.DataFrame({"age": table_ages, "q": q}),
        "members": pd.DataFrame({"age": ages, "pension": 1.0}),
    }

    def theirs() -> float:
        return sum(annuities.aax(table, age, i=3, m=12) for age in ages.tolist())

    check_same("The value of the pensions", workbooks.run(case)["level_a.best_estimate"], theirs())
    (each,) = best_in_turns(3, timed(theirs))
    peer = f"lifeActuary, one single-life annuity each (timed on {_SAMPLE})"
    yield Row("The same run, for each member", whole_run / MEMBERS, peer, each / _SAMPLE, None, faster=True)


def _first_release(folder: Path) -> Path:
    done = subprocess.run(["git", "archive", "--format=zip", _FIRST_RELEASE], capture_output=True, cwd=ROOT)
    if done.returncode:
        sys.exit(f"This benchmark runs the first release too, so it needs a git clone that has {_FIRST_RELEASE}.")
    zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder)
    return folder


def monthly_fund() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = [write(folder / write.__name__, MEMBERS, HOLDINGS) for write in (write_fund, write_monthly_fund)]
        runs = [(cases[0], _first_release(folder / "release")), (cases[1], ROOT), (cases[0], ROOT)]
        rounds = [[measured_run(case, folder / "out", source) for case, source in runs] for _ in range(_ROUNDS)]
    # A shared machine's speed drifts within minutes, so each time is held against those of its own round.
    (released, _), (monthly, peak), (yearly, _) = sorted(rounds, key=lambda x: x[1][0] / x[0][0])[_ROUNDS // 2]
    work = f"{MEMBERS:,} members by date of birth, monthly, on a table by age and year"
    yield Row(work, monthly, "The first release, yearly at whole ages", released, 2)
    yield Row("The same run", monthly, "Today's, yearly at whole ages", yearly, 2)
    yield Row("Its peak memory", peak, "The limit", 1500, 1, unit="MB")
    yield from _beside_a_library(monthly)
