"""The `xlcalc` command. Each subcommand's module is imported only when it runs, so that all start quickly."""

import atexit
import errno
import gc
import importlib
import os
import stat
import sys
from collections.abc import Sequence
from pathlib import Path

from workbooks.command.parser import BAD_INPUT, parser
from workbooks.files import progress
from workbooks.files.swap import recover
from xlcalc.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a Windows console cannot show every issuer's name
    gc.set_threshold(500_000)  # a run makes millions of cells and few cycles, and would search them again and again
    atexit.register(gc.freeze)  # nor need they be searched and freed one by one as the program ends
    try:
        with progress.shown(with_bar=not getattr(options, "json", False)):
            for path in (x for x in vars(options).values() if isinstance(x, Path)):
                recover(path)
            status = importlib.import_module(f"{__name__}.{options.command.replace('-', '_')}").run(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"xlcalc: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        is_unread = _is_closed_pipe(error)
        if not is_unread and error.errno != errno.ENOSPC:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would try again as it ends
        if is_unread:
            return 0
        print("xlcalc: the disk is full, and what was printed is cut short. Free some space.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    return status or 0


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports it as EINVAL, as it does a bad file name, which must not pass for success."""
    if error.errno != errno.EINVAL or sys.platform != "win32" or error.filename is not None:
        return error.errno == errno.EPIPE
    try:
        return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    except OSError:  # the ribbon prints to no file
        return False
