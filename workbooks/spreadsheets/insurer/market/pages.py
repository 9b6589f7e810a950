"""The sheets of the assets and of market risk."""

from collections.abc import Sequence
from dataclasses import replace

from workbooks.helper_tabs import liquidity_buffer
from workbooks.helper_tabs.aggregation_steps import aggregated, pair
from workbooks.layout import Heading, Step
from workbooks.spreadsheets.insurer.market.long_term import long_term_lines
from workbooks.spreadsheets.insurer.market.workings import by_currency, tab_inputs
from workbooks.spreadsheets.insurer.sheets import Sheets, page, with_net
from workbooks.spreadsheets.shared.line import NEGATIVE, NOT_APPLICABLE, Line, Page, setting_or, total
from xlcalc import units
from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.exercises import Exercise
from xlcalc.insurer.market.equity_shocks import BEFORE_LIMITS, PUBLISHED_ROUNDING, narrowest_limit
from xlcalc.insurer.market.side_results import OTHER_SHOCKS
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.market import equity
from xlcalc.scr.market.liquidity import LEVELS, OWN_HAIRCUTS

Lines = list[Line | Step | Heading]
_BASES = (("scr", ""), ("scr.net", ", net"))
_TYPES = ("Type 1 equities", "Type 2 equities", "Infrastructure equities", "Infrastructure corporate equities")
_TREATMENTS = {
    "standard": "Value under the standard fall",
    "strategic": "Value of strategic participations",
    "duration_based": "Value under the duration-based approach",
    "long_term": "Value of long-term investments",
    "transitional": "Value under the transitional measure",
}
_NONE = f'"{NOT_APPLICABLE}"'


def _pages(exercise: Exercise) -> list[Page]:
    pages = [
        page("Market risk", "Assets and market risk", [*_total(exercise), *_others(exercise), *_assets()]),
        page("Equity risk", "Equity risk", _equity(exercise)),
    ]
    if exercise.applies("dynamic_va"):
        pages.append(page("Market, further", "Long-term equity and the side calculations", _review(exercise)))
    if exercise.applies("forced_sales"):
        pages.append(page("Long-term equity", "The tests of long-term equity", long_term_lines()))
    return pages


def _signed(key: str, label: str, formula: str = "") -> Line:
    return Line(key, label, formula, units.SIGNED_AMOUNT)


def _response(scenario: str) -> Lines:
    return [
        _signed(f"market.{scenario}.obligations", "Rise in provisions, with the loss on unit-linked assets"),
        _signed(f"market.{scenario}.discretionary", "Change in discretionary benefits"),
    ]


def _scenario(key: str, label: str, scenario: str, assets: str, added: str = "", result: bool = True) -> list[Line]:
    loss, gross = f"{assets}+@.market.{scenario}.obligations", f"@.scr.{key}"
    change = f"@.market.{scenario}.discretionary"
    net = f"MAX({gross}+MIN({change},MAX({change}+MIN({loss},0),0)),0)"
    return [Line(f"scr.{key}", label, f"MAX({loss},0){added}", result=result), Line(f"scr.net.{key}", "    net", net)]


def _by_currency(key: str, label: str, result: bool = True) -> Lines:
    moved = f"market.{key.replace('.', '_')}"
    loss = f"@.{moved}.assets+@.{moved}.obligations"
    gross, net = f"MAX({loss},0)+@.{moved}.uncounted", f"MAX({loss}+@.{moved}.discretionary,0)+@.{moved}.uncounted_net"
    charge, *others = with_net(key, label, gross, net, result)
    return [
        _signed(f"{moved}.assets", f"{label}: loss on assets and derivatives"),
        _signed(f"{moved}.obligations", "Rise in provisions"),
        _signed(f"{moved}.discretionary", "Change in discretionary benefits"),
        Line(f"{moved}.uncounted", "Gains that may not offset the loss in another currency"),
        Line(f"{moved}.uncounted_net", "    the same in the net charge"),
        replace(charge, essential=key != "currency"),
        *others,
    ]


def _unless_absent(key: str, lines: Sequence[Line]) -> Lines:
    return [replace(x, formula=x.formula and f"IF(ISTEXT(@.{key}),{_NONE},{x.formula})") for x in lines]


def _aggregate(exercise: Exercise, scr: str, side: str, **own: str) -> str:
    matrix = f"market.correlation_{side}"
    risks = exercise.labels(exercise.parameters[matrix].rows)
    return aggregated([own.get(risk, f"@.{scr}.{risk}") for risk in risks], matrix)


def _by_direction(direction: str, up: str, down: str) -> str:
    return f'IF({direction}="up",{up},{down})'


def _rises_worse(key: str) -> str:
    net_up, net_down = f"@.scr.net.{key}.up", f"@.scr.net.{key}.down"
    return f"IF({net_up}={net_down},@.scr.{key}.up>@.scr.{key}.down,{net_up}>{net_down})"


def _total(exercise: Exercise) -> Lines:
    direction, rises = "@.scr.interest.direction", _rises_worse("interest")
    by_aggregate = exercise["market.direction_by"].value == "aggregate"
    if by_aggregate:
        rises = ">".join(_aggregate(exercise, "scr", x, interest=f"@.scr.interest.{x}") for x in DIRECTIONS)
    gross, net = (_by_direction(direction, *(_aggregate(exercise, scr, x) for x in DIRECTIONS)) for scr, _ in _BASES)
    steps = [
        Step("@.market.gross", "Aggregate of the gross charges", gross),
        Step("@.market.net", "Aggregate of the net charges", net),
    ]
    if by_aggregate:
        other = (_aggregate(exercise, "scr.net", x, interest=f"@.scr.net.interest.{x}") for x in reversed(DIRECTIONS))
        steps.append(Step("@.market.other", "The same in the other direction", _by_direction(direction, *other)))
    nets = f"MAX({','.join(step.name for step in steps[1:])})"
    chosen = (_by_direction(direction, f"@.{scr}.interest.up", f"@.{scr}.interest.down") for scr, _ in _BASES)
    return [
        Heading("Market risk"),
        *with_net("market", "Market risk", "@.market.gross+@.scr.participations", f"{nets}+@.scr.participations"),
        *steps,
        Heading("Interest rate risk"),
        *(line for side in DIRECTIONS for line in _by_currency(f"interest.{side}", f"Rates {side}", result=False)),
        Line("scr.interest.direction", "The direction that counts", f'IF({rises},"up","down")', DIRECTIONS),
        *with_net("interest", "Interest rate risk", next(chosen), next(chosen)),
    ]


def _assets() -> Lines:
    beyond_provisions = "MAX(@.unit_linked_assets-@.as_a_whole-MAX(@.best_estimate.unit_linked,0),0)"
    return [
        Heading("Assets"),
        Line("investments", "Investments, with cash and derivatives", unit=units.SIGNED_AMOUNT, essential=True),
        Line("participations.financial", "Of which financial participations deducted from own funds"),
        Line("participations.excluded", "Of which participations outside group supervision"),
        Line("unit_linked_assets", "Unit-linked assets"),
        Line("unit_linked_surplus", "Of which beyond their provisions, and at the insurer's risk", beyond_provisions),
        Line("other_assets", "Other assets"),
        Line("intangible_assets", "Of which intangible"),
    ]


def _spread(exercise: Exercise, key: str, relief: str = "") -> list[Line]:
    parts = ["scr.spread.bonds", "market.spread.protection", "scr.spread.securitisations"]
    parts += ["market.spread.matching"] * (exercise.applies("spread_matching"))
    return _scenario(key, "Spread risk", "spread", total(parts) + relief, "+@.scr.spread.credit_derivatives")


def _others(exercise: Exercise) -> Lines:
    def charges(risk: str, label: str, assets: str) -> Lines:
        return [*_response(risk), *_scenario(risk, label, risk, assets)]

    def having(calculation: str, *lines: Line) -> Lines:
        return list(lines) if exercise.applies(calculation) else []

    securitisations = "@.market.spread.direct" + ",@.market.spread.underlying" * (exercise.applies("spread_underlying"))
    illiquidity: Lines = [Line(f"{scr}.illiquidity", f"Not a risk of this exercise{net}", "0") for scr, net in _BASES]
    if exercise.applies("illiquidity_risk"):
        illiquidity = charges("illiquidity", "Illiquidity premium risk", "0")
    fall = "market.excluded_participation" if "market.excluded_participation" in exercise else "0"
    return [
        Heading("Property risk"),
        _signed("market.property.exposure", "Value of property"),
        Line("market.property.assets", "Loss on it", "MAX(property.shock*@.market.property.exposure,0)"),
        *charges("property", "Property risk", "@.market.property.assets"),
        Heading("Spread risk"),
        *having(
            "unrated_simplified",
            Line("market.rated_share", "Share of the ordinary bonds that are rated", unit=units.SHARE),
            Line("market.unrated_simplified", "Unrated bonds that take a step by the simplification"),
        ),
        Line("scr.spread.bonds", "Loss on bonds and loans"),
        Line("market.spread.protection", "Credit protection bought for holdings", unit=NEGATIVE),
        Line("market.spread.direct", "Loss on securitisations, by their own rating"),
        *having("spread_underlying", Line("market.spread.underlying", "Loss on securitisations, by their pools")),
        Line("scr.spread.securitisations", "Loss on securitisations", f"MAX({securitisations})"),
        *having("spread_matching", _signed("market.spread.matching", "Effect of the higher matching adjustment")),
        *_response("spread"),
        Line("scr.spread.credit_derivatives", "Credit derivatives"),
        *_spread(exercise, "spread"),
        Heading("Concentration risk"),
        Line("market.concentration.assets", "Loss on the assets, all names together"),
        *charges("concentration", "Concentration risk", "@.market.concentration.assets"),
        Heading("Currency risk"),
        *_by_currency("currency", "Currency risk"),
        Heading("Illiquidity premium risk"),
        *illiquidity,
        Heading("Participations outside group supervision"),
        Line("scr.participations", "Charge, added after aggregation", f"{fall}*@.participations.excluded"),
    ]


def _equity_shock(exercise: Exercise, name: str) -> str:
    is_input = "equity.symmetric_adjustment" not in exercise
    moved = "settings.symmetric_adjustment" if is_input else "equity.symmetric_adjustment"
    if has_own_line := exercise.applies("adjustment_before_limits"):
        moved = "@.market.equity.adjustment"
    share = f"equity.adjustment.{name}*" * (f"equity.adjustment.{name}" in exercise)
    shock = f"MIN(MAX(equity.{name}+{share}{moved},0),1)"
    if has_own_line:  # a run refuses it too
        shock = f"IF(ABS({moved})>equity.adjustment.limit,NA(),{shock})"
    return f"IF(ISTEXT({moved}),{_NONE},{shock})" if is_input else shock


def _adjustment(exercise: Exercise) -> Line:
    """Two settings that contradict each other give no figure, as in a run."""

    def within(value: str, limit: float | str) -> str:
        return f"MIN(MAX({value},-{limit}),{limit})"

    raw, old = f"settings.{BEFORE_LIMITS}", narrowest_limit(exercise)
    gap = f"ABS({within(raw, old)}-{within(setting_or('symmetric_adjustment', raw), old)})"
    limited = f"IF({gap}>{PUBLISHED_ROUNDING},NA(),{within(raw, 'equity.adjustment.limit')})"
    counted = f"IF(ISTEXT({raw}),{setting_or('symmetric_adjustment', _NONE)},{limited})"
    return Line("market.equity.adjustment", "Symmetric adjustment, within its limits", counted, equity.ADJUSTMENT)


def _equity_loss(name: str, treatment: str) -> str:
    value, standard = f"@.market.equity.{name}.{treatment}", f"@.market.equity.{name}.shock"
    weight = "settings.equity_transitional_weight"
    falls = {"standard": standard, "transitional": f"({weight}*{standard}+(1-{weight})*equity.duration_based)"}
    return f"IF({value}=0,0,{value}*{falls[treatment]})" if treatment in falls else f"{value}*equity.{treatment}"


def _equity(exercise: Exercise) -> Lines:
    types, treatments, apart = equity.types_of(exercise), equity.treatments_of(exercise), equity.stands_apart(exercise)
    gross, net = (
        pair(f"@.{scr}.equity.type_1", f"@.{scr}.equity.type_2", "equity.correlation")
        + "+@.scr.equity.duration_based" * apart
        for scr, _ in _BASES
    )
    lines: Lines = [Heading("Equity risk"), *with_net("equity", "Equity risk", gross, net)]
    if apart:
        losses = "+".join(_equity_loss(name, "duration_based") for name in types)
        lines.append(
            Line("scr.equity.duration_based", "Of which duration-based, added after aggregation", f"MAX({losses},0)")
        )
    if exercise.applies("adjustment_before_limits"):
        lines.append(_adjustment(exercise))
    if has_programmes := exercise.applies("legislative_programmes"):
        lines.append(Line("market.equity.programmes", "Equities under legislative programmes"))
    for name, title in zip(types, _TYPES, strict=False):
        key, within = f"market.equity.{name}", [x for x in treatments if not (apart and x == "duration_based")]
        standard_fall = _equity_shock(exercise, name)
        loss = "+".join(_equity_loss(name, treatment) for treatment in within) + f"-@.{key}.relief" * has_programmes
        lines += [
            Heading(title),
            Line(f"{key}.shock", "Standard fall, with the symmetric adjustment", standard_fall, units.SHARE),
            *(_signed(f"{key}.{treatment}", _TREATMENTS[treatment]) for treatment in treatments),
            *[Line(f"{key}.relief", "Relief under legislative programmes")] * has_programmes,
            _signed(f"{key}.loss", "Loss", loss),
        ]
    first = "@.market.equity.type_1.loss+@.market.equity_1.derivatives"
    others = total(f"market.equity.{name}.loss" for name in types[1:])
    lines += [
        Heading("The fall in type 1"),
        _signed("market.equity_1.derivatives", "Loss on futures and puts"),
        *_response("equity_1"),
        *_scenario("equity.type_1", "Charge", "equity_1", first, result=False),
        Heading("The fall in type 2" + ", with infrastructure" * (len(types) > 2)),
        *_response("equity_2"),
        *_scenario("equity.type_2", "Charge", "equity_2", others, result=False),
    ]
    return lines


def _liquid_assets() -> str:
    left = [liquidity_buffer.after_haircut(x, f"@.long_term.{x}", f"settings.{x}_haircut") for x in LEVELS]
    lacking = ",".join(f"AND(@.long_term.{x}<>0,ISTEXT(settings.{x}_haircut))" for x in OWN_HAIRCUTS)
    return f"IF(OR({lacking}),{_NONE},{liquidity_buffer.stock(left)})"


def _review(exercise: Exercise) -> Lines:
    owed = "+".join(f"@.best_estimate.{line}-@.recoverables.{line}" for line in LIKE_NON_LIFE)
    liquid, estimate = "@.long_term.liquid_assets", "@.long_term.best_estimate"
    buffer = f"IF(OR(ISTEXT({liquid}),{estimate}<=0),{_NONE},{liquid}/{estimate})"
    lines: Lines = [
        Heading("The tests of long-term equity"),
        Line("long_term.life_duration", "Longest Macaulay duration of a life product in category I", unit=units.YEARS),
        *(Line(f"long_term.{level}", label) for level, label in liquidity_buffer.LABELS.items()),
        Line("long_term.liquid_assets", "High-quality liquid assets, after haircuts and limits", _liquid_assets()),
        _signed("long_term.best_estimate", "Non-life best estimate, net of reinsurance", owed),
        Line("long_term.buffer", "Liquidity buffer", buffer, units.FACTOR, result=True),
    ]
    titles = "Interest rate risk with a floor to shocked rates", "Interest rate risk by the first smoothing point"
    for name, title in zip(OTHER_SHOCKS, titles, strict=True):
        key = f"interest_{name}"
        both = (_aggregate(exercise, "scr", side, interest=f"@.scr.{key}") for side in DIRECTIONS)
        worse = f"IF({_rises_worse(key)},{{}},{{}})"
        results = [
            *(line for side in DIRECTIONS for line in with_net(f"{key}.{side}", f"Rates {side}", result=False)),
            Line(f"scr.{key}", "Interest rate risk", worse.format(f"@.scr.{key}.up", f"@.scr.{key}.down"), result=True),
            Line(f"scr.{key}.market", "Market risk", worse.format(*both)),
        ]
        lines += [Heading(title), *_unless_absent(f"scr.{key}.up", results)]
    results = [
        Line("dynamic_va.relief", "Relief on bonds and loans"),
        *_spread(exercise, "dynamic_va.spread", "-@.dynamic_va.relief"),
    ]
    for scr, net in _BASES:
        both = (_aggregate(exercise, scr, side, spread=f"@.{scr}.dynamic_va.spread") for side in DIRECTIONS)
        results.append(
            Line(f"{scr}.dynamic_va.market", f"Market risk{net}", _by_direction("@.scr.interest.direction", *both))
        )
    return [*lines, Heading("The dynamic volatility adjustment"), *_unless_absent("dynamic_va.relief", results)]


SHEETS = Sheets(_pages, by_currency, tab_inputs)
