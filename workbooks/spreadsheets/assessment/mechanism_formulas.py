"""The formulas that value the mechanisms on any balance sheet. `sheet` and `facts` are prefixes of names."""

from workbooks.helper_tabs import sponsor_steps as steps
from workbooks.layout import Step
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, total
from xlcalc.pension.mechanisms.balance_sheet import BENEFITS, ITEMS
from xlcalc.provisions.benefits import CUTS

HAS_SPONSOR = 'settings.sponsor<>"none"'
CUTS_ON_DEFAULT = f'AND({HAS_SPONSOR},settings.sponsor<>"limited",settings.default_reduction="yes")'
FOLLOW_RISKS = 'OR(settings.benefits_absorb<>"all",settings.loss_absorption="specific")'
_COVERAGE = "settings.protection_coverage"


def floored(support: str) -> str:
    return f'IF(settings.sponsor_can_withdraw="yes",{support},MAX({support},0))'


def _by_method(facts: str, first: str, second: str, third: str) -> str:
    method = f"{facts}.sponsor.method"
    return f'IF({method}="simplification_1",{first},IF({method}="simplification_2",{second},{third}))'


def regular(item: str, sheet: str, facts: str, simplifications: str = "work") -> str:
    """The value of an item that does not balance, from the sheet's `workings`."""
    if item == "sponsor":
        first, second, third = (f"{sheet}.{simplifications}.simplification_{n}" for n in (1, 2, 3))
        value = floored(_by_method(facts, first, second, f"{third}+0"))
    else:
        value = f"{sheet}.work.{'protection' if item == 'protection_scheme' else 'reduction'}"
    return _if_regular(facts, value)


def _if_regular(facts: str, value: str) -> str:
    return f'IF(OR({facts}.sponsor.method="none",{facts}.sponsor.method="balancing_item"),0,{value})'


def in_place_of_support(sheet: str, facts: str) -> str:
    """The part of the scheme's value beyond the claims on the sponsor's default."""
    return _if_regular(facts, f"MAX({sheet}.work.protection-{sheet}.work.claims,0)")


def mechanism(item: str, sheet: str, facts: str, otherwise: str, less: str = "") -> str:
    """`otherwise` is the regular value, which a cut does not need. `less` is taken off the deficit."""
    keys = list(ITEMS.values())
    earlier = keys[: keys.index(ITEMS[item])]
    deficit = f"{sheet}.deficit{less}"
    uncovered = f"MAX({deficit}-({total(earlier, sheet)}),0)" if earlier else floored(deficit)
    if item in CUTS:
        otherwise = f"MIN({uncovered},settings.{item}_limit*MAX({sheet}.best_estimate,0))"
    return f'IF({facts}.balancing_item="{item}",{uncovered},{otherwise})'


def absorbed_by(kind: str, sheet: str, room: str) -> str:
    earlier = "".join(f"-{sheet}.absorbed.{one}" for one in BENEFITS[: BENEFITS.index(kind)])
    return f"MAX(MIN({sheet}.absorbable{earlier},{room}),0)"


def terms(sheet: str, facts: str, loss: str = "") -> steps.Terms:
    return steps.Terms(
        provisions=f"{sheet}.provisions",
        assets=f"({sheet}.net_assets-{loss})" if loss else f"{sheet}.net_assets",
        maximum=f"{facts}.sponsor.maximum",
        duration=f"{facts}.sponsor.duration",
        pd=f"{facts}.sponsor.pd",
        recovery=f"{facts}.sponsor.recovery",
        asset_sd="settings.asset_sd",
        provision_sd="settings.provision_sd",
        correlation=f"{facts}.sponsor.correlation",
        can_withdraw="settings.sponsor_can_withdraw",
    )


def workings(sheet: str, facts: str) -> dict[str, list[Step]]:
    """By heading. They end in the sheet's work.protection and work.reduction."""
    name, given = f"{sheet}.work", terms(sheet, facts)
    first, second, share = f"{name}.simplification_1", f"{name}.simplification_2", f"{facts}.work.plan_share"
    deficit, limit = f"({given.provisions}-{given.assets})", "settings.sponsor_limit"
    plan = f'IF(ISTEXT({share}),"{NOT_APPLICABLE}",MAX(MIN({deficit},{limit}),0)*{share})'
    lost = _by_method(
        facts,
        f"{first}.adjustment*{steps.positive_part(f'{first}.mean-{given.maximum}', f'{first}.sd')}",
        f"{second}.uncapped-{second}",
        f'IF({facts}.sponsor.method="simplification_3",MAX({deficit}-MIN({deficit},{limit}),0)*{share},0)',
    )

    def capped(amount: str) -> str:
        """Simplification 3 knows a contractual limit, but no maximum."""
        return f'IF(settings.sponsor_method="simplification_3",MIN({amount},{limit}),MIN({amount},{given.maximum}))'

    covered = f"{_COVERAGE}*MAX({given.provisions},0)"
    unprotected = f"MAX({name}.full_claims+{name}.lost-{name}.claims-{name}.made_up,0)"
    reduction = f"IF({_COVERAGE}>0,MIN({unprotected},{name}.unpaid+{covered}),{name}.unpaid)"
    after_default = (
        ("lost", "Support that the maximum takes off", lost, "HBS.8.16"),
        ("made_up", "What the scheme adds for it", f"{steps.share_made_up(_COVERAGE)}*{name}.lost", "HBS.8.16"),
        (
            "protection",
            "Protection scheme",
            f"IF({_COVERAGE}>0,MIN({name}.claims+{name}.made_up,{covered}),0)",
            "SCR.2.7",
        ),
        (
            "unpaid",
            "Support that default takes off",
            f"MAX({capped(deficit)}-{capped(f'{second}.uncapped')},0)",
            "HBS.5.62",
        ),
        ("reduction", "Benefits lost on default", f"IF({CUTS_ON_DEFAULT},{reduction},0)", "HBS.5.62"),
    )
    return {
        "Simplification 1": steps.simplification_1(first, given),
        "Simplification 2": steps.simplification_2(second, given),
        "Simplification 3": [Step(f"{name}.simplification_3", "Sponsor support", plan, "amount", "HBS.7.91", True)],
        "Claims on the protection scheme": steps.expected_claims(f"{name}.claims", "Expected claims", _COVERAGE, given),
        "The same at full coverage": steps.expected_claims(f"{name}.full_claims", "Expected claims", "1", given),
        "After the sponsor's default": [
            Step(f"{name}.{key}", label, formula, paragraph=paragraph)
            for key, label, formula, paragraph in after_default
        ],
    }
