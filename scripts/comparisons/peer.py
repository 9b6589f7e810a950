"""The package solvency2 is under the GPL, so it has an environment and a process of its own, and we send it JSON."""

import json
import subprocess
import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any

_HERE = Path(__file__).resolve().parent
_ENVIRONMENT = _HERE.parents[1] / ".venv" / "peer"
ABSENT = "The package solvency2 is not in .venv/peer. Run: scripts/install-peer"


class Refusal(Exception):
    """The package gives no number."""

    def __init__(self, code: str, reason: str) -> None:
        super().__init__(reason)
        self.code = code


def is_installed() -> bool:
    return (_ENVIRONMENT / "installed").exists()


class Peer:
    def __enter__(self) -> "Peer":
        # -I keeps our folders off its path.
        command = [_ENVIRONMENT / "bin" / "python", "-I", _HERE / "runner.py"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()

    @cached_property
    def files(self) -> dict[str, Any]:
        """The tables that the package exports, by the names of their files."""
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary, "export")
            self.ask("export_resources", (str(folder),))
            files = [*folder.glob("profile*.json"), *folder.glob("catastrophe_*.json")]
            return {file.stem: json.loads(file.read_bytes()) for file in files}

    def ask(self, function: str, arguments: tuple = (), named: dict | None = None, context: list | None = None) -> dict:
        request = {"function": function, "arguments": arguments, "named": named, "context": context}
        print(json.dumps(request, default=lambda x: x.tolist()), file=self._process.stdin, flush=True)
        if not (line := self._process.stdout.readline()):
            raise RuntimeError(f"The package's process ended on {function}, with the error above.")
        if "refusal" in (answer := json.loads(line)):
            raise Refusal(answer["refusal"], f"{function}: {answer['reason']}")
        return answer
