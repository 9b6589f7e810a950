"""Runs in the environment of the package solvency2, and answers each line of JSON with one. Imports nothing of ours."""

import inspect
import json
import sys
from importlib.metadata import version

import solvency2


def answer(function: str, arguments: list, named: dict, context: list[str]) -> dict:
    if function == "version":
        return {"value": version("solvency2")}
    if function == "export_resources":
        return {"value": solvency2.export_resources(*arguments)}
    call = getattr(solvency2, function)
    # The package wants a reference for each judgement that it leaves to its caller.
    wanted = [name for name, x in inspect.signature(call).parameters.items() if x.default is x.empty]
    references = {name: "random input" for name in wanted if name.endswith("_reference")}
    try:
        result = call(*arguments, **references | named, context=solvency2.Context(*context)).to_dict()
    except solvency2.CalculationError as error:
        return {"refusal": error.code, "reason": str(error)}
    return {"value": result["value"], "details": result["details"]}


for line in sys.stdin:
    print(json.dumps(answer(**json.loads(line))), flush=True)
