"""`xlcalc run` on a large fund, from CSV files to workbooks, each time in a new process."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Row, timed
from workbooks.examples import FOLDER

ROOT = Path(__file__).resolve().parents[2]
DEMO = FOLDER / "deficit"
MEMBERS, HOLDINGS = 1_000_000, 100_000
# A child inherits its parent's peak memory, so a small process starts the run and reports on it.
_MEASURE = """import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "workbooks.command", *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))"""


def write_fund(folder: Path, members: int, holdings: int) -> Path:
    """The demo fund, with its pensions and its assets spread over this many rows."""
    shutil.copytree(DEMO, folder)
    random = np.random.default_rng(2015)

    def spread_over(few: pd.DataFrame, amount: str, rows: int) -> pd.DataFrame:
        many = few.iloc[random.integers(len(few), size=rows)].reset_index(drop=True)
        amounts = many[amount].astype(float) * random.lognormal(0, 0.5, rows)
        many[amount] = (amounts * few[amount].astype(float).sum() / amounts.sum()).round(2)
        return many.assign(id=[f"N{row:07}" for row in range(rows)])

    people = spread_over(pd.read_csv(DEMO / "members.csv", dtype=str), "pension", members)
    people["age"] = people["age"].astype(int) + random.integers(-1, 2, members)
    people["start_age"] = random.choice([60, 63, 65, 67], members)
    people["partner_age"] = (people["age"] + random.normal(0, 4, members).round().astype(int)).clip(20, 115)
    people.to_csv(folder / "members.csv", index=False)
    assets = pd.read_csv(DEMO / "holdings.csv", dtype=str)
    funds = assets[assets["asset_class"] == "fund"]  # which stay whole, since the look-through names them
    assets = spread_over(assets.drop(funds.index), "value", holdings - len(funds))
    assets["issuer"] += "-" + pd.Series(random.integers(holdings // 500, size=len(assets))).astype(str)
    assets["duration"] = (assets["duration"].astype(float) * random.uniform(0.3, 1.7, len(assets))).round(2)
    pd.concat([funds, assets]).to_csv(folder / "holdings.csv", index=False)
    return folder


def measured_run(case: Path, out: Path, source: Path = ROOT) -> list[float]:
    """Seconds, and the peak in MB. The packages in `source` run, compiled once as an installed copy is."""
    shutil.rmtree(out, ignore_errors=True)
    compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(out.with_name("compiled"))}
    command = [sys.executable, "-c", _MEASURE, "run", str(case), "--out", str(out)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=source, env=os.environ | compiled)
    if done.returncode:
        sys.exit(done.stderr)
    return list(map(float, done.stdout.split()))


def large_fund() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        large = write_fund(folder / "large", MEMBERS, HOLDINGS)
        cases = DEMO, write_fund(folder / "tenth", MEMBERS // 10, HOLDINGS // 10), large
        reading = timed(lambda: [pd.read_csv(path) for path in large.glob("*.csv")], repeat=3)()
        rounds = [[measured_run(case, folder / "out") for case in cases] for _ in range(3)]
    (demo, _), (tenth, tenth_peak), (whole, peak) = np.min(rounds, axis=0).tolist()
    work = f"A full assessment, {MEMBERS:,} members and {HOLDINGS:,} holdings"
    baseline = f"10 × `read_csv` ({reading:.2f} s) + the demo fund ({demo:.1f} s)"
    yield Row(work, whole, baseline, 10 * reading + demo, 1)
    yield Row("Its peak memory", peak, "The limit", 1000, 1, unit="MB")
    yield Row("Its time, for ten times the input", whole, "A tenth of the rows", tenth, 12)
    yield Row("Its memory, for ten times the input", peak, "A tenth of the rows", tenth_peak, 12, unit="MB")
