"""From the exposures and losses to the sub-modules' charges, and to market risk as a whole."""

from collections.abc import Callable

from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.figure import Figure
from xlcalc.insurer.charging import BY_CURRENCY, charged, charged_by_currency
from xlcalc.insurer.market.equity_shocks import shock_of
from xlcalc.ledger import Section
from xlcalc.scr.market import equity, interest, total

BASES = ("scr", "scr.net")  # gross and net of the loss absorbency of provisions
_IN_SEVERAL_CURRENCIES = (*(f"interest.{direction}" for direction in DIRECTIONS), "currency")


def _paragraph(at: Section, key: str) -> str:
    return at.ledger.figures[f"{at.prefix}.{key}"].paragraph


def put_by_currency(at: Section) -> None:
    """The charges whose scenario has several currencies."""
    for key in _IN_SEVERAL_CURRENCIES:
        scenario = f"market.{key.replace('.', '_')}"
        with at.figure(f"scr.{key}", paragraph := _paragraph(at, f"{scenario}.assets")) as figure:
            loss = at[f"{scenario}.assets"] + at[f"{scenario}.obligations"]
            figure.result = charged(loss) + at[f"{scenario}.uncounted"]
        with at.figure(f"scr.absorbed.{key}", paragraph) as figure:
            gross, net = charged_by_currency(*(at[f"{scenario}.{name}"] for name in BY_CURRENCY))
            figure.result = gross - net


def put_charges(at: Section) -> None:
    for key in _IN_SEVERAL_CURRENCIES:
        put_net(at, key)
    _put_equity(at)
    at.put("market.property.assets", lambda: equity.property_scr(at["market.property.exposure"], at.exercise))
    _put_scenario(at, "property", "property", lambda: at["market.property.assets"], at.cite("property"))
    with at.figure("scr.spread.securitisations", at.cite("spread_securitisations")) as figure:
        shocks = ["direct", *["underlying"] * at.exercise.applies("spread_underlying")]
        figure.result = max(at[f"market.spread.{shock}"] for shock in shocks)
    put_spread(at, "spread", at.cite("spread_total"))
    names = "market.concentration.assets"
    _put_scenario(at, "concentration", "concentration", lambda: at[names], at.cite("concentration"))
    if at.exercise.applies("illiquidity_risk"):
        _put_scenario(at, "illiquidity", "illiquidity", lambda: 0.0, at.cite("illiquidity_risk"))
    else:
        for scr in BASES:
            at.put_constant(f"{scr}.illiquidity", 0.0, "the exercise has no such risk", at.cite("market"))
    with at.figure("scr.participations", at.cite("market_participations")) as figure:
        fall = at.parameter("market.excluded_participation") if "market.excluded_participation" in at.exercise else 0.0
        figure.result = fall * at["participations.excluded"]
    _put_total(at)


def put_net(at: Section, key: str) -> None:
    """A net charge follows from the gross one, so that it follows an entry there too."""
    with at.figure(f"scr.net.{key}", _paragraph(at, f"scr.{key}")) as figure:
        figure.result = charged(at[f"scr.{key}"] - at[f"scr.absorbed.{key}"])


def _put_scenario(
    at: Section, key: str, scenario: str, loss_on_assets: Callable[[], float], paragraph: str, *added: str
) -> None:
    """`added` are charges that come on top of the scenario's. A gain pays for higher bonuses before they cost."""

    def loss() -> float:
        return loss_on_assets() + at[f"market.{scenario}.obligations"]

    at.put(f"scr.{key}", lambda: charged(loss()) + at.total(*added), paragraph)
    with at.figure(f"scr.net.{key}", paragraph) as figure:
        if (change := at[f"market.{scenario}.discretionary"]) > 0:
            change = charged(change + min(loss(), 0.0))
        figure.result = charged(at[f"scr.{key}"] + change)


def put_combined(at: Section, key: str, combined: Callable[[str], Figure]) -> None:
    """`combined` gives the charge from those below it, gross or net."""
    gross, net = BASES
    at.put(f"scr.{key}", lambda: combined(gross))
    at.put(f"scr.absorbed.{key}", lambda: combined(gross).value - combined(net).value, _paragraph(at, f"scr.{key}"))
    put_net(at, key)


def put_spread(at: Section, key: str, paragraph: str, *reliefs: str) -> None:
    parts = ["scr.spread.bonds", "market.spread.protection", "scr.spread.securitisations"]
    parts += ["market.spread.matching"] * at.exercise.applies("spread_matching")
    credit = "scr.spread.credit_derivatives"
    _put_scenario(at, key, "spread", lambda: at.total(*parts) - at.total(*reliefs), paragraph, credit)


def _put_equity(at: Section) -> None:
    exercise, paragraph = at.exercise, at.cite("equity")
    types, stands_apart = equity.types_of(exercise), at.ledger.traced(lambda: equity.stands_apart(exercise))
    undiversified = ["duration_based"] * stands_apart.value

    def loss(name: str, is_diversified: bool) -> float:
        apart = ["duration_based"] * stands_apart.read()
        treatments = [x for x in equity.treatments_of(exercise) if (x not in apart) == is_diversified]
        exposures = {treatment: at[f"market.equity.{name}.{treatment}"] for treatment in treatments}
        return sum(amount * at.ledger.read(shock_of(at, name, how)) for how, amount in exposures.items() if amount)

    def both_types(scr: str) -> Figure:
        risk = equity.equity_charge(at[f"{scr}.equity.type_1"], at[f"{scr}.equity.type_2"], exercise)
        return risk._replace(value=risk.value + at.total(*(f"scr.equity.{x}" for x in undiversified)))

    for name in types:
        reliefs = [f"market.equity.{name}.relief"] * exercise.applies("legislative_programmes")
        at.put(f"market.equity.{name}.loss", lambda: loss(name, True) - at.total(*reliefs), paragraph)
    if undiversified:
        at.put("scr.equity.duration_based", lambda: charged(sum(loss(name, False) for name in types)), paragraph)
    first, *others = (f"market.equity.{name}.loss" for name in types)
    _put_scenario(at, "equity.type_1", "equity_1", lambda: at.total(first, "market.equity_1.derivatives"), paragraph)
    _put_scenario(at, "equity.type_2", "equity_2", lambda: at.total(*others), paragraph)
    put_combined(at, "equity", both_types)


def aggregate(at: Section, scr: str, direction: str, **own: float) -> Figure:
    """Without the participations. `own` replaces the charges of those names."""
    charges = {risk: own[risk] if risk in own else at[f"{scr}.{risk}"] for risk in (*total.RISKS, "illiquidity")}
    return total.market_scr(**charges, direction=direction, exercise=at.exercise)


def worse_by_net_charge(at: Section, key: str) -> str:
    """Where the net charges are equal, as when both are absorbed in full, the gross ones decide."""
    net, gross = ([at[f"{scr}.{key}.{direction}"] for direction in DIRECTIONS] for scr in reversed(BASES))
    return interest.worse_direction(*(gross if net[0] == net[1] else net))


def _put_total(at: Section) -> None:
    with at.figure("scr.interest.direction", at.cite("market_of_both")) as figure:
        if by_aggregate := at.parameter("market.direction_by") == "aggregate":
            up, down = (aggregate(at, "scr", side, interest=at[f"scr.interest.{side}"]).value for side in DIRECTIONS)
            figure.result = interest.worse_direction(up, down)
        else:
            figure.result = worse_by_net_charge(at, "interest")

    def interest_rate_risk(scr: str) -> Figure:
        return Figure("interest rate risk", at[f"{scr}.interest.{at['scr.interest.direction']}"], at.cite("interest"))

    def market_risk(scr: str) -> Figure:
        direction = at["scr.interest.direction"]
        risks = [aggregate(at, scr, direction)]
        if by_aggregate and scr == "scr.net":
            other = DIRECTIONS[1 - DIRECTIONS.index(direction)]
            risks.append(aggregate(at, scr, other, interest=at[f"{scr}.interest.{other}"]))
        risk = max(risks, key=lambda figure: figure.value)
        return risk._replace(value=risk.value + at["scr.participations"])

    put_combined(at, "interest", interest_rate_risk)
    put_combined(at, "market", market_risk)
