import errno
import io
import os
import subprocess
import sys
from contextlib import nullcontext
from datetime import datetime

import pytest
import xlsxwriter

from workbooks.command import main
from workbooks.files.archive import unpacked
from workbooks.files.output import write_files
from workbooks.layout.quick_sheet import QuickSheet
from xlcalc.errors import InputError


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.xlsx").write_bytes(b"old")
    return tmp_path / "old.xlsx"


def test_a_full_disk_loses_nothing(old, monkeypatch):
    def full_at_second_file(_, calls=[]):  # noqa: B006
        calls.append(1)
        if len(calls) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_at_second_file)
    with pytest.raises(InputError, match="new.xlsx.*disk is full"):
        write_files({old: b"new", old.with_name("new.xlsx"): b"new"})
    assert {path.name: path.read_bytes() for path in old.parent.iterdir()} == {"old.xlsx": b"old"}


def test_an_input_is_never_overwritten(old):
    old.with_name("link.xlsx").symlink_to(old)
    with pytest.raises(InputError, match="one of the inputs"):
        write_files({old: b"new"}, inputs=[old.with_name("link.xlsx")])
    assert old.read_bytes() == b"old"


def test_a_workbook_that_is_open_is_left_alone(old):
    old.with_name("~$old.xlsx").touch()
    with pytest.raises(InputError, match="is open"):
        write_files({old: b"new"})
    assert old.read_bytes() == b"old"


def test_a_file_in_place_of_the_folder(old):
    with pytest.raises(InputError, match="folder is needed"):
        write_files({old / "new.xlsx": b"new"})


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_printing_to_a_full_disk_gets_a_message():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "workbooks.command", "exercises"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "the disk is full" in done.stderr


@pytest.mark.parametrize(
    ("platform", "error", "is_pipe", "is_quiet"),
    [
        ("linux", OSError(errno.EPIPE, "Broken pipe"), True, True),
        ("win32", OSError(errno.EINVAL, "Invalid argument"), True, True),
        ("win32", OSError(errno.EINVAL, "Invalid argument"), False, False),
        ("win32", OSError(errno.EINVAL, "Invalid argument", "what?.csv"), True, False),
        ("linux", OSError(errno.EINVAL, "Invalid argument"), True, False),
    ],
)
def test_only_a_closed_pipe_ends_the_command_quietly(monkeypatch, tmp_path, platform, error, is_pipe, is_quiet):
    def fail(_):
        monkeypatch.setattr(sys, "platform", platform)
        raise error

    reader, writer = os.pipe()
    os.close(reader)
    monkeypatch.setattr("workbooks.command.exercises.run", fail)
    with open(writer, "w") as pipe, open(tmp_path / "printed", "w") as file:
        monkeypatch.setattr(sys, "stdout", pipe if is_pipe else file)
        with nullcontext() if is_quiet else pytest.raises(OSError, match="Invalid argument"):
            assert main(["exercises"]) == 0


def test_the_quick_sheet_writes_the_same_bytes_as_xlsxwriters_own():
    def written(kind):
        with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
            book.set_properties({"created": datetime(2000, 1, 1)})
            sheet, cells = book.add_worksheet("A", kind), [0.1 + 0.2, -1e-30, 7, "a & <b>", None, True, "=1+1"]
            for row, look in enumerate([None, book.add_format({"bold": True}), book.add_format({"italic": True})]):
                sheet.write_row(row, 24, cells, look)
                for column, value in enumerate([0.1 + 0.2, 0.0, 1e22, 7, "", "a & <b>", True, "#N/A"]):
                    sheet.write_formula(row, column, "0", look, value)
        return unpacked(buffer.getvalue())

    assert written(QuickSheet) == written(None) != {}
