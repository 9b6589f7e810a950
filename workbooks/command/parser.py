"""The command's arguments."""

from argparse import ArgumentParser
from pathlib import Path

from xlcalc import __version__

_EXERCISE = "a built-in exercise, or the path of an exercise file"
BAD_INPUT = 2  # the exit status, as argparse has it


def parser() -> ArgumentParser:
    top = ArgumentParser(prog="xlcalc", description="EIOPA's exercises as formulas, workbooks and one command.")
    top.add_argument("--version", action="version", version=f"xlcalc {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, json: bool = True) -> ArgumentParser:
        one = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if json:
            one.add_argument("--json", action="store_true", help="print JSON, and nothing else")
        return one

    demo = command("demo", "write everything for an illustrative fund: workbooks, add-ins, results", json=False)
    demo.add_argument("folder", type=Path, metavar="DIR")
    about = "your copy of EIOPA's reporting templates, to fill for the illustrative insurer"
    demo.add_argument("--template", type=Path, metavar="FILE", help=about)

    command("exercises", "list the built-in exercises")

    build = command("build", "write an exercise's blank workbooks", json=False)
    build.add_argument("exercise", metavar="EXERCISE", help=_EXERCISE)
    build.add_argument("folder", type=Path, metavar="DIR")

    run = command("run", "assess a whole case, and write the filled workbooks and the results")
    run.add_argument("case", type=Path, metavar="CASE", help="a folder of tables, or an input workbook")
    run.add_argument("--out", type=Path, metavar="DIR", help="where to write. Without it, nothing is written")
    run.add_argument("--exercise", help=f"{_EXERCISE}. Default: the one in the settings")

    run.add_argument("--scenarios", type=Path, metavar="FILE", help="a table of scenarios for a stress test")
    run.add_argument(
        "--template", type=Path, metavar="FILE", help="EIOPA's reporting templates to fill, or any workbook with --map"
    )
    run.add_argument("--map", type=Path, metavar="FILE", help="a table that ties the template's cells to result keys")

    explain = command("explain", "show a result's formula, in words and with its numbers, and what went into it")
    explain.add_argument("folder", type=Path, metavar="DIR", help="a folder that xlcalc run wrote")
    explain.add_argument("key", metavar="KEY", help="a result, such as level_a.scr.equity")
    explain.add_argument("--depth", type=int, metavar="N", help="show this many levels (1, or all with --json)")
    explain.add_argument("--all", action="store_true", help="show every level, down to the inputs and parameters")

    verify = command("verify", "run a recorded case again, and say what differs")
    verify.add_argument("folder", type=Path, metavar="DIR", help="a folder that xlcalc run wrote")

    helper = command("helper", "calculate one helper tab from a table whose columns are the function's arguments")
    names = "sponsor, protection_scheme, risk_margin, interest, spread, concentration, default or longevity"
    helper.add_argument("name", metavar="NAME", help=names)
    helper.add_argument("file", type=Path, metavar="FILE")
    helper.add_argument("--out", type=Path, metavar="FILE", help="write the filled helper tab here")
    helper.add_argument("--exercise", help=_EXERCISE)
    helper.add_argument("--rates", help="a flat rate, a table of maturity and rate, or EIOPA's monthly file")
    helper.add_argument("--curve", metavar="NAME", help="which curve of EIOPA's file, such as Euro")
    helper.add_argument("--mortality", type=Path, metavar="FILE", help="a mortality table")
    helper.add_argument("--mortality-choice", metavar="WORDS", help="which column, year or sheet of that file")

    curve = command("curve", "print one curve of EIOPA's monthly file, or of a central bank's")
    curve.add_argument("file", type=Path, metavar="FILE")
    curve.add_argument("name", metavar="NAME", nargs="?", help="such as Euro, GBP or Sweden; or OIS or AAA")
    curve.add_argument("--date", metavar="DATE", help="which day of a central bank's file, such as 2025-12-31")
    curve.add_argument("--sheet", metavar="NAME", help="which sheet of that file. Default: that of the spot curve")
    curve.add_argument("--convention", metavar="WORDS", help="annual or continuous, and per cent or decimal")
    curve.add_argument("--with-va", action="store_true", help="the curve with the volatility adjustment")

    spreads = command("spreads", "print one currency's fundamental spreads from EIOPA's monthly file")
    spreads.add_argument("file", type=Path, metavar="FILE")
    spreads.add_argument("name", metavar="NAME", help="a currency, or a country for its government")

    fill = command("fill", "put values into someone else's workbook, and change nothing else")
    fill.add_argument("template", type=Path, metavar="TEMPLATE")
    fill.add_argument("values", type=Path, metavar="VALUES", help="a table with the columns target and value")
    fill.add_argument("--out", type=Path, metavar="FILE", help="the filled copy")
    fill.add_argument("--dry-run", action="store_true", help="list the changes, and write nothing")

    check = command("check", "find what a supervisor's validation would find in a workbook")
    check.add_argument("file", type=Path, metavar="FILE")

    new = command("new-exercise", "write a short exercise file for a new year", json=False)
    new.add_argument("name", metavar="NAME", help="the file becomes NAME.toml")
    new.add_argument("--from", dest="parent", default="iorp-2015", metavar="EXERCISE", help=_EXERCISE)
    new.add_argument("--curve", type=Path, metavar="FILE", help="EIOPA's monthly file, or a table of maturity and rate")
    new.add_argument("--curve-name", default="Euro", metavar="NAME", help="which curve of EIOPA's file. Default: Euro")
    new.add_argument("--out", type=Path, metavar="FILE", help="where to write it instead")

    parameters = command("parameters", "print an exercise's figures, as lines to copy into an exercise file")
    parameters.add_argument("exercise", metavar="EXERCISE", help=_EXERCISE)
    parameters.add_argument("start", nargs="?", default="", metavar="KEY", help="only keys that start like this")

    diff = command("diff", "show what changed between two exercises, or between two runs' results")
    for name in ("a", "b"):
        diff.add_argument(name, metavar=name.upper(), help="an exercise, or a run's folder or results.json")

    change = command("change", "explain step by step why the headline figures moved from one case to another")
    for name, which in (("old", "earlier"), ("new", "later")):
        about = f"the {which} case: a folder of tables, an input workbook, or a run's folder"
        change.add_argument(name, type=Path, metavar=name.upper(), help=about)
    change.add_argument("--out", type=Path, metavar="DIR", help="where to write. Without it, nothing is written")
    change.add_argument("--exercise", help=f"{_EXERCISE}, for both cases. Default: the one in each case's settings")
    flow = "what the assets really received in the period less what they paid, without investment income"
    change.add_argument("--cash-flow", type=float, metavar="AMOUNT", help=flow)

    impact = command("impact", "run an insurer under today's law and that of 2027, and show each change's effect")
    about = "a folder of tables, an input workbook, or a run's folder"
    impact.add_argument("case", type=Path, metavar="CASE", help=about)
    impact.add_argument("--out", type=Path, metavar="DIR", help="where to write. Without it, nothing is written")
    impact.add_argument("--exercise", help="an exercise file that extends solvency2-2027, in its place")

    roll = command("roll", "make next year's case from this year's, and list what must still be replaced")
    roll.add_argument("case", type=Path, metavar="CASE", help="a folder of tables, or an input workbook")
    roll.add_argument("--curve", type=Path, metavar="FILE", required=True, help="EIOPA's monthly file of the new date")
    roll.add_argument("--out", type=Path, metavar="DIR", required=True, help="a new folder for the new case")
    roll.add_argument("--date", help="the new valuation date, such as 2025-12-31. Default: a year after the old one")
    roll.add_argument("--exercise", help=f"{_EXERCISE}. Default: the one in the settings")
    roll.add_argument("--curve-name", metavar="NAME", help="which curve of the file. Default: as in the old case")

    migrate = command("migrate", "carry a filled workbook's inputs into a new one")
    migrate.add_argument("old", type=Path, metavar="OLD", help="last year's filled workbook")
    migrate.add_argument("new", metavar="NEW", help="the new blank workbook, or the exercise to build it from")
    migrate.add_argument("--out", type=Path, metavar="FILE", required=True, help="the new workbook, filled")
    return top
