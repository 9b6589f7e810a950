"""What the templates of the risk modules share: assets and liabilities before and after a shock, and the charges."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from xlcalc.figure import Floats
from xlcalc.insurer.cash_flows import product_numbers
from xlcalc.insurer.solvency import Solvency
from xlcalc.lines_of_business import LINES
from xlcalc.reporting.filing import Form
from xlcalc.reporting.terms import NIL, Term, aggregated, largest, total
from xlcalc.scr.modules import risks_of

NET, GROSS = "C0060", "C0080"
BASES = {NET: "scr.net", GROSS: "scr"}
ROUNDING = 1e-6  # what is left when equal present values are subtracted
_UNKNOWN = "The unit-linked assets cannot be shocked. Give their durations and the symmetric adjustment."


@dataclass(frozen=True)
class Shock:
    """What is sensitive to a shock, and how it moves. Provisions are net of recoverables.

    The liabilities `rise` while discretionary benefits keep their value, and those then change by `bonuses`.
    """

    assets: float = 0.0
    loss: float = 0.0
    liabilities: float = 0.0
    rise: float = 0.0
    bonuses: float = 0.0
    gross_loss: float | None = None  # the loss and the rise together, if it is known apart from them
    kept: tuple[float, float] = (
        1.0,
        1.0,
    )  # of the net and the gross loss, after the gains in its scenario's other rows

    @classmethod
    def of(cls, value: Floats, loss: Floats, chosen: Any = True) -> "Shock":
        """Of positions or contracts. Each is a liability while its value is negative, before or after the shock."""
        assets, assets_after, owed, owed_after = (
            np.maximum(x, 0).sum(where=chosen) for x in (value, value - loss, -value, loss - value)
        )
        return cls(assets, assets - assets_after, owed, owed_after - owed)

    def __add__(self, other: "Shock") -> "Shock":
        assets, loss, liabilities, rise, bonuses = np.add(astuple(self)[:5], astuple(other)[:5]).tolist()
        return Shock(assets, loss, liabilities, rise, bonuses)

    @property
    def charges(self) -> dict[str, float]:
        loss = self.loss + self.rise if self.gross_loss is None else self.gross_loss
        return {NET: self.kept[0] * max(loss + self.bonuses, 0.0), GROSS: self.kept[1] * max(loss, 0.0)}


class Provisions:
    """The best estimate less recoverables of the products that a shock touches."""

    def __init__(self, run: Solvency) -> None:
        self._obligations, self._as_a_whole = run.undertaking.obligations, run.at["as_a_whole"]
        self.rows = self._obligations.rows
        self.gross, ceded = self._obligations.values(self.rows)
        self.net = self.gross - ceded

    def of_products(self, line: np.ndarray, product: np.ndarray) -> np.ndarray:
        ours, theirs = np.split(product_numbers(self.rows, {"line": line, "product": product}), [len(self.rows)])
        return np.isin(ours, theirs)

    def moved_by(self, scenario: str) -> np.ndarray:
        """The rows of the products whose shocked cash flows differ in value."""
        if not len(self._obligations.given_for(scenario)):
            return np.zeros(len(self.rows), bool)
        change = self._obligations.change(scenario)
        moved = change.modelled & (np.abs(change.gross) + np.abs(change.net) > ROUNDING)
        return self.of_products(change.line[moved], change.product[moved])

    def value(self, chosen: np.ndarray, with_units: Any = False) -> float:
        """`with_units` adds all unit-linked provisions, with those that are valued as a whole."""
        if with_units:
            chosen = chosen | (self.rows.line == LINES.index("unit_linked"))
        return float(self.net.sum(where=chosen)) + self._as_a_whole * bool(with_units)


def shared_out(
    form: Form, provisions: Provisions, scenario: str, own: Sequence[Shock], units: Sequence[Shock], also: Any = False
) -> list[Shock]:
    """A market scenario's shock for each of its rows, from the insurer's `own` assets and the unit-linked ones.

    What the scenario does to the obligations themselves is shared by the rows' losses. `also` marks further
    obligations that are sensitive in the first row.
    """
    at, moved = form.at, provisions.moved_by(scenario)
    rise = form.run.market.exposure.provision_rise(scenario)
    on_own, on_units = (np.array([x.loss + x.rise for x in held]) for held in (own, units))
    borne = rise.share_of_units * on_units if rise.share_of_units else np.zeros(len(own))
    direct, bonuses = at[f"market.{scenario}.obligations"] - borne.sum(), at[f"market.{scenario}.discretionary"]
    guaranteed = direct * _shares(*[on_units] * rise.are_modelled, on_own + borne, on_units)
    gross = on_own + borne + guaranteed
    discretionary = bonuses * _shares(gross, on_own, on_units)
    is_moved = np.abs(guaranteed) + np.abs(discretionary) > ROUNDING
    if np.count_nonzero(is_moved) > 1:
        change = f"the change of {form.shown(direct + bonuses)} in the obligations under the scenario {scenario}"
        form.note(f"{change} is shared over its rows by their losses.")
    shocks, kept = [], (_kept(gross + discretionary), _kept(gross))
    for index in range(len(own)):
        owed = provisions.value((moved & is_moved[index]) | (also & (index == 0)), units[index] != Shock())
        followed = Shock(0.0, 0.0, owed, guaranteed[index] + borne[index] - on_units[index], discretionary[index])
        shocks.append(replace(own[index] + units[index] + followed, gross_loss=gross[index], kept=kept))
    return shocks


def _kept(losses: Floats) -> float:
    gains, others = -losses.sum(where=losses < 0), losses.sum(where=losses > 0)
    return float(max(1 - gains / others, 0.0)) if others and gains > ROUNDING else 1.0


def _shares(*choices: Floats) -> Floats:
    """By the first of these that has a loss, and else all in the first row."""
    losses = next((x for x in (np.fmax(x, 0) for x in choices) if x.any()), np.eye(len(choices[0]))[0])
    return np.asarray(losses / losses.sum())


def put_assets(form: Form, row: str, shock: Shock, source: str) -> None:
    form.put(f"{row}:C0020", shock.assets, source)
    _put_known(form, f"{row}:C0040", shock.assets - shock.loss, source)


def put_shock(form: Form, row: str, shock: Shock, source: str, uncounted: Sequence[float] = (0.0, 0.0)) -> None:
    """`uncounted` are the gains, net and gross, that may not offset a loss in another currency."""
    put_assets(form, row, shock, source)
    form.put(f"{row}:C0030", shock.liabilities, source)
    _put_known(form, f"{row}:C0050", shock.liabilities + shock.rise + shock.bonuses, source)
    _put_known(form, f"{row}:C0070", shock.liabilities + shock.rise, source)
    for charge, after, gains, kept in zip(BASES, ("C0050", "C0070"), uncounted, shock.kept, strict=True):
        fall = form[f"{row}:C0020"] - form[f"{row}:C0030"] - form[f"{row}:C0040"] + form[f"{row}:{after}"]
        words, term = "The charge is the fall in assets less liabilities", largest(fall, NIL)
        if gains > ROUNDING:
            words, term = f"{words}, without the gains in some currencies", term + form.amount(gains)
        if kept < 1:
            words, term = f"{words}, less its share of the gains in the scenario's other rows", term * kept
        form.check(words, f"{row}:{charge}", term)


def _put_known(form: Form, name: str, value: float, source: str) -> None:
    if math.isnan(value):
        form.leave([name], _UNKNOWN)
    else:
        form.put(name, value, source)


def put_own_charges(form: Form, row: str, shock: Shock, source: str) -> None:
    """For a row whose charges are no results of the run."""
    for column, charge in shock.charges.items():
        form.put(f"{row}:{column}", charge, source)


def put_charges(form: Form, row: str, key: str) -> None:
    for column, basis in BASES.items():
        form.result(f"{row}:{column}", f"{basis}.{key}")


def put_module(form: Form, name: str, risks: Mapping[str, Term], matrix: str, relief: str, *added: Term) -> None:
    """For a total that is filled: its diversification goes into `relief`, and it is checked against its `risks`."""
    form.derive(relief, form[name] - total((*risks.values(), *added)), "the total less its parts")
    charges = [risks[risk] for risk in risks_of(matrix, form.exercise)]
    whole = total((aggregated(charges, form.at.parameter(matrix)), *added))
    form.check("The total is its parts, aggregated with their correlations", name, whole)


def check_worst(form: Form, row: str, sides: Sequence[str]) -> None:
    """The net charges choose the scenario, and the gross charge is that scenario's."""
    net, gross = form.under(NET), form.under(GROSS)
    net.check("The net charge is that of the worst scenario", row, largest(*(net[x] for x in sides)))
    worst = max(sides, key=lambda x: (form.filing.number(net[x]).value, form.filing.number(gross[x]).value))
    gross.check("The gross charge is that of the scenario with the highest net charge", row, gross[worst])
