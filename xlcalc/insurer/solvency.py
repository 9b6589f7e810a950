"""The result of an insurer's run."""

from dataclasses import dataclass

from xlcalc.insurer.capital.ring_fenced import Parts
from xlcalc.insurer.catastrophe.perils import Region
from xlcalc.insurer.default.type_1 import Type1
from xlcalc.insurer.life import LifeRisk
from xlcalc.insurer.market import MarketRisk
from xlcalc.insurer.non_life.segments import Segments
from xlcalc.insurer.provisions.volatility import VolatilityAdjustments
from xlcalc.insurer.recoverables import Recoverables
from xlcalc.insurer.risk_margin.reference import Levels
from xlcalc.insurer.risk_margin.run_off import RunOff
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger, Section


@dataclass(frozen=True)
class Solvency:
    """The figures are in the ledger. The fields have the detail behind them, such as by currency or by product."""

    undertaking: Undertaking
    volatility: VolatilityAdjustments
    recoverables: Recoverables
    market: MarketRisk
    life: LifeRisk
    non_life: Segments
    regions: tuple[Region, ...]
    default: Type1
    ring_fenced: Parts
    run_off: RunOff
    levels: Levels

    @property
    def ledger(self) -> Ledger:
        return self.undertaking.ledger

    @property
    def at(self) -> Section:
        return self.undertaking.at
