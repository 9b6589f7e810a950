"""Premium, reserve and lapse risk of non-life and non-SLT health business."""

from xlcalc.insurer.non_life import development, lapse, lines
from xlcalc.insurer.non_life.checks import faults
from xlcalc.insurer.non_life.doubts import raise_doubts
from xlcalc.insurer.non_life.segments import Segments, segments_of
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.lines_of_business import LIKE_NON_LIFE, NON_LIFE, NON_SLT
from xlcalc.scr.aggregation import aggregate

__all__ = ["faults", "non_life_risk"]


def non_life_risk(undertaking: Undertaking) -> Segments:
    at = undertaking.at
    segments = segments_of(at.ledger.case, at.exercise)
    for index in range(len(LIKE_NON_LIFE)):
        if at.exercise.applies("adverse_development"):
            development.put_adjustment(undertaking, segments.developments, index)
        lines.put_line(at, segments, index)
    lines.put_charge(at, "non_life", NON_LIFE)
    lines.put_charge(at, "health.non_slt", NON_SLT)
    for module in lapse.MODULES:
        lapse.put_lapse_risk(undertaking, module)
    with at.figure("scr.health.non_slt") as figure:
        charges = [at["scr.health.non_slt.premium_reserve"], at["scr.health.non_slt.lapse"]]
        correlation = at.exercise["premium_reserve.non_slt_correlation"]
        figure.result = aggregate("non-SLT health risk", charges, correlation, at.cite("health_non_slt"))
    raise_doubts(undertaking, segments)
    return segments
