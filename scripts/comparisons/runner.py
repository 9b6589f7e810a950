"""Runs in the environment of the package solvency2, and answers each line of JSON with one. Imports nothing of ours."""

import inspect
import json
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import solvency2


def tables(context: object) -> dict:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary, "export")
        solvency2.export_resources(folder, context=context)
        files = [folder / "profile.json", *folder.glob("catastrophe_*.json")]
        return {file.stem: json.loads(file.read_text(encoding="utf-8")) for file in files}


def answer(function: str, arguments: list, named: dict, context: list[str]) -> dict:
    context = solvency2.Context(*context)
    if function == "tables":
        return {"value": tables(context) | {"version": version("solvency2")}}
    call = getattr(solvency2, function)
    # The package wants a reference for each judgement that it leaves to its caller.
    wanted = [name for name, x in inspect.signature(call).parameters.items() if x.default is x.empty]
    references = {name: "random input" for name in wanted if name.endswith("_reference")}
    try:
        result = call(*arguments, **references | named, context=context).to_dict()
    except solvency2.CalculationError as error:
        return {"refusal": error.code, "reason": str(error)}
    return {"value": result["value"], "details": result["details"]}


for line in sys.stdin:
    print(json.dumps(answer(**json.loads(line))), flush=True)
