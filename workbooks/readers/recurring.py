"""Texts that recur in a long column. A million members have few birthdays, and each of those is kept once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

_BYTES = "S16"  # enough for a date, and quicker to read than text
_ODD = np.uint64(0x9E3779B97F4A7C15)


class Recurring:
    """It serves one column, a block of rows at a time."""

    def __init__(self) -> None:
        self.read_as: Any = _BYTES
        self._copies: dict[Any, Any] = {}
        self._keys, self._bytes, self._texts = np.empty(0, np.uint64), np.empty(0, _BYTES), np.empty(0, object)

    def of_texts(self, cells: Sequence[Any]) -> list[Any]:
        return list(map(self._copies.setdefault, cells, cells))

    def of_bytes(self, cells: np.ndarray) -> list[str] | None:
        """None if a cell may have been cut short, or two different ones have the same key. Text is safe from both."""
        texts = self._decoded(np.ascontiguousarray(cells, _BYTES))
        self.read_as = object if texts is None else _BYTES
        return texts

    def _decoded(self, cells: np.ndarray) -> list[str] | None:
        import pandas as pd

        if cells.view(np.uint8)[cells.itemsize - 1 :: cells.itemsize].any():
            return None
        known, halves = len(self._keys), cells.view(np.uint64)
        index, keys = pd.factorize(np.append(self._keys, halves[::2] * _ODD + halves[1::2]))
        index = index[known:]
        raw = np.append(self._bytes, np.empty(len(keys) - known, _BYTES))
        raw[index[index >= known]] = cells[index >= known]
        if (raw[index].view(np.uint64) != halves).any():
            return None
        new = np.array([cell.decode().strip() for cell in raw[known:].tolist()], object)
        self._keys, self._bytes, self._texts = keys, raw, np.append(self._texts, new)
        texts: list[str] = self._texts[index].tolist()
        return texts
