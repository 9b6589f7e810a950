"""The figures of one currency's volatility adjustment."""

from collections.abc import Callable
from typing import Any

from xlcalc.figure import Figure
from xlcalc.insurer.undertaking import Undertaking


class CurrencyFigures:
    """Those of the insurer's own currency are results, and those of any other are workings."""

    def __init__(self, undertaking: Undertaking, currency: str) -> None:
        self._undertaking, self._at, self._currency = undertaking, undertaking.at, currency
        self._figures: dict[str, Figure] = {}

    def __getitem__(self, key: str) -> Any:
        return self._at.ledger.read(self._figures[f"volatility.{key}"])

    def put(self, key: str, calculate: Callable[[], Any], calculation: str) -> Figure:
        at = self._at
        if self._currency == self._undertaking.obligations.local:
            at.put(key, calculate, at.cite(calculation))
            self._figures[key] = at.ledger.figures[f"{at.prefix}.{key}"]
        else:
            name = f"{key.removeprefix('volatility.')} ({self._currency})"
            self._figures[key] = at.ledger.working(name, calculate, at.cite(calculation))
        return self._figures[key]
