"""Counterparty default risk, and the adjustment of recoverables."""

import numpy as np
from numpy.random import Generator

from comparisons.cases import Case, amounts, chance, one_of, rating
from comparisons.law import LATER, Law
from comparisons.verdict import Comparison
from comparisons.with_solvency2.terms import COMPLIANT, PROPORTIONATE, STEPS, affirmed, numbered, stepped
from xlcalc.ratings import UNRATED

_VARIANTS = {"cleared": "3", "cleared_omnibus": "3a", "margined": "3b", "derivative": "3c"}
_REINSURANCE = "reinsurance", "encumbered_reinsurance", "simplified_reinsurance"


def _pd(law: Law, step: int) -> float:
    return law.theirs("default_probability", "other" if step == UNRATED else "rated", **stepped(step))


def probability(law: Law, random: Generator, step: int) -> Case:
    ratio = random.uniform(0.5, 2.2)
    other = _pd(law, step), law.theirs("default_probability", "unrated_insurer", solvency_ratio=ratio, **COMPLIANT)
    return Case(ratio, (law.ours("COUNTERPARTY_PD", rating(step)), law.ours("INSURER_PD", ratio)), other)


def _derivative_lgd(law: Law, kind: str, terms: list[float], full: bool) -> float:
    basis = "risk_adjusted" if kind == "derivative" else "market_value"
    named = {"variant": _VARIANTS[kind], "collateral_basis": basis, "collateral_ignored_in_estate_share": full}
    return law.theirs("default_derivative_lgd", *terms, **named)


def loss_given_default(law: Law, random: Generator, cell: tuple[str, bool]) -> Case:
    (kind, full), value = cell, amounts(random, 1)[0]
    terms = [value, *value * random.uniform(0, 1, 2) * [1, one_of(random, (0.5, 0.5, 0.5, 4))]]
    own = law.ours("LGD", kind, *terms, full)
    if kind in _VARIANTS:
        return Case(terms, own, _derivative_lgd(law, kind, terms, full))
    named = {"collateral_ignored_in_estate_share": full, "counterparty_is_insurer": True}
    if kind == "simplified_reinsurance":
        named |= {"method": "simplified_112a", "proportionality_reference": "given", "counterparty_is_insurer": None}
    else:
        named["encumbered_asset_fraction"] = 0.1 if kind == "reinsurance" else 0.7
    case = Case(terms, own, law.theirs("default_reinsurance_lgd", *terms, **named))
    if kind == "encumbered_reinsurance" and not full and not law.is_later:
        return case.settled("collateral factor", law.ours("LGD", kind, *terms[:2], 0.18 * terms[2], True))
    return case


def mortgage(law: Law, random: Generator, security: float) -> Case:
    loan = amounts(random, 1)[0]
    terms = loan, loan * security * random.uniform(0.8, 1.2), loan * one_of(random, (0, random.random()))
    return Case(terms, law.ours("MORTGAGE_LGD", *terms), law.theirs("default_mortgage_lgd", *terms))


def later_exposures(law: Law, random: Generator, kind: str) -> Case:
    value = amounts(random, 1)[0]
    cover = value * random.uniform(0, 1.3)
    if kind == "impaired":
        own = law.ours("IMPAIRED_LOAN_LGD", value, cover)
        return Case((value, cover), own, law.theirs("default_defaulted_loan_lgd_2027", value, cover))
    if kind == "repo":
        other = law.theirs("default_securities_financing_lgd_2027", value, cover, netting_applied=False)
        return Case((value, cover), law.ours("LGD", kind, value, None, cover), other)
    return Case(
        value, law.ours("LGD", kind, value), law.theirs("default_ccp_fund_lgd_2027", value, kind == "default_fund")
    )


def collateral(law: Law, random: Generator, at_custodian: bool) -> Case:
    value = amounts(random, 1)[0]
    fall = value * random.uniform(0, 0.5)
    conditions = affirmed("counterparty_requirement article214_compliant") | {
        "third_party_requirement": not at_custodian
    }
    named = {"collateral_type": "pledge", "conditions": conditions}
    simple = {"method": "simplified_112", "proportionality_reference": "given"}
    function = "default_risk_adjusted_collateral"
    other = law.theirs(function, value, fall, **named), law.theirs(function, value, None, **named, **simple)
    own = law.ours("COLLATERAL_ADJUSTED", value, fall, at_custodian), law.ours("COLLATERAL", value, at_custodian)
    return Case((value, fall), own, other)


def pool(law: Law, random: Generator, variant: str) -> Case:
    (owed, effect), (own_share, other_share) = amounts(random, 2), random.uniform(0.05, 0.45, 2)
    held, encumbered, full = owed * random.uniform(0, 0.2), chance(random), chance(random)
    shares = {"undertaking_share": own_share, "counterparty_share": other_share}
    shares = {name: x for name, x in shares.items() if variant == "B_joint" or (variant == "C") == (x == own_share)}
    named = {"encumbered_asset_fraction": 0.7 if encumbered else 0.1, "collateral_ignored_in_estate_share": full}
    other = law.theirs("default_pool_lgd", owed, effect, held, variant=variant, **named, **shares)
    share, joint = next(iter(shares.values())), other_share if variant == "B_joint" else None
    inputs = owed, share, effect, held, encumbered, full, joint
    return Case(inputs, law.ours("POOL_LGD", *inputs), other)


def pool_share(law: Law, random: Generator, _: None) -> Case:
    """Of a pool of type A, with two members under the Directive and one outside it."""
    funds, ratios, share = amounts(random, 2), random.uniform(0.8, 2.4, 3), random.uniform(0.1, 0.9)
    inside = numbered({"eligible_own_funds": x, "solvency_ratio": y} for x, y in zip(funds, ratios, strict=False))
    step = int(random.integers(UNRATED))
    outside = {"risk_share": share, "solvency_ratio": law.theirs("default_pool_member_ratio", "rated", **stepped(step))}
    ratio = law.theirs("default_pool_solvency_ratio", inside, {"C": outside})
    other = law.theirs("default_pool_type_a_lgd", 1, joint_liability=True, pool_solvency_ratio=ratio)
    terms = [*funds, None], [None, None, share], [None, None, step], [*ratios[:2], None]
    return Case(terms, law.ours("POOL_RISK_SHARE", *terms), other)


def mitigation(law: Law, random: Generator, article: str) -> Case:
    owed, (low, high) = amounts(random, 3), sorted(amounts(random, 2))
    if article == "107":
        other = law.theirs("simplified_reinsurance_mitigation", numbered(owed), "1", high, low)
        return Case((owed, low, high), law.ours("MITIGATION_SHARED", high - low, owed)[0], other)
    if article == "107a":
        owed[1] *= -1
        other = law.theirs(
            "simplified_ead_mitigation_2027", numbered(owed), "2", high, low, default_module_zero_in_both=True
        )
        return Case((owed, low, high), law.ours("MITIGATION_BY_EXPOSURE", high, low, owed)[1], other)
    if article == "108":
        other = law.theirs("simplified_proportional_mitigation", sum(owed) + high, numbered(owed), low, "1")
        return Case((owed, low, high), law.ours("MITIGATION_PROPORTIONAL", owed, high, low)[0], other)
    sd = random.uniform(0.05, 0.2)
    terms = low + owed[0], low, high + owed[1], high, sd, owed[2]
    other = law.theirs("simplified_single_segment_mitigation", *terms, single_segment=True)
    return Case(terms, law.ours("MITIGATION_ONE_LINE", *owed, sd), other)


def module(law: Law, random: Generator, worst: int) -> Case:
    """Names with several probabilities. The worst step decides which band of Art. 200 is likely."""
    count, (usual, overdue, impaired) = random.integers(1, 3 if worst == 6 else 6), amounts(random, 3)
    names, lgd = random.choice(list("ABC"), count).tolist(), amounts(random, count)
    pd = [law.ours("COUNTERPARTY_PD", int(step)) for step in random.integers(worst - 1, worst + 1, size=count)]
    single = []
    for name in sorted(set(names)):
        own = numbered({"pd": pd[row], "lgd": lgd[row]} for row in range(count) if names[row] == name)
        average = law.theirs("default_single_name_pd", own)
        single.append({"id": name, "pd": average, "lgd": sum(x["lgd"] for x in own.values())})
    if law.is_later:
        second = law.ours("DEFAULT_TYPE2_IMPAIRED", usual, overdue, impaired)
        types = {"type2": law.theirs("default_type2_shock_2027", overdue, impaired, usual)}
    else:
        second = law.ours("DEFAULT_TYPE2", usual, overdue)
        types = {"type2": law.theirs("default_type2_shock", overdue, usual)}
    types["type1"] = law.theirs("default_type1", single)
    simple = (
        law.theirs("default_type1", single, method="simplified_112b", proportionality_reference="given")
        if worst < 5
        else None
    )
    own = [law.ours("DEFAULT_SCR", law.ours("DEFAULT_TYPE1", names, lgd, pd), second)]
    other = [law.theirs("aggregate_risk", types, "default")]
    if simple is not None:
        own, other = [*own, law.ours("DEFAULT_TYPE1_SIMPLE", names, lgd, pd)], [*other, simple]
    return Case((names, lgd, pd, usual, overdue, impaired), own, other)


def run(law: Law, random: Generator, clearing: str) -> Case:
    """Cash, a derivative that mitigates nothing, and a mortgage loan. From 2027, a repo and a bad loan too."""
    (cash, value, loan, lent, bad), steps = amounts(random, 5), random.integers(UNRATED, size=3).tolist()
    held, secured, pledged, recovered = random.uniform(0, [1, 1.6, 1, 1])
    kind = {"uncleared": "derivative", "clearing_member": "cleared" if law.is_later else "derivative"}.get(
        clearing, clearing
    )
    contract = {"counterparty": "B", "rating": steps[1], "kind": "interest_swap", "value": value, "notional": 0}
    contract |= {
        "duration": 1,
        "clearing": clearing,
        "collateral" if kind == "derivative" else "collateral_value": held * value,
    }
    holdings = [
        {"asset_class": "cash", "issuer": "A", "rating": steps[0], "value": cash},
        {"asset_class": "mortgage_loan", "value": loan, "duration": 0, "collateral_share": secured},
    ]
    cleared = kind.startswith("cleared")
    pd = law.theirs("default_probability", f"cleared_article192_{_VARIANTS[kind]}") if cleared else _pd(law, steps[1])
    names = [(_pd(law, steps[0]), cash), (pd, _derivative_lgd(law, kind, [value, 0, held * value], False))]
    second, financing = law.theirs("default_mortgage_lgd", loan, secured * loan, 0), []
    if law.is_later:
        holdings.append(
            {
                "asset_class": "loan",
                "issuer": "D",
                "value": bad,
                "duration": 0,
                "loan_status": "defaulted",
                "recovery_share": recovered,
            }
        )
        financing = [
            {"counterparty": "C", "rating": steps[2], "kind": "repo", "value": lent, "collateral": pledged * lent}
        ]
        repo = law.theirs("default_securities_financing_lgd_2027", lent, pledged * lent, netting_applied=False)
        names.append((_pd(law, steps[2]), repo))
        impaired = law.theirs("default_defaulted_loan_lgd_2027", bad, recovered * bad)
        second = law.theirs("default_type2_shock_2027", 0, impaired, second)
    else:
        second = law.theirs("default_type2_shock", 0, second)
    first = law.theirs(
        "default_type1", [{"id": name, "pd": pd, "lgd": lgd} for name, (pd, lgd) in numbered(names).items()]
    )
    found = law.run(holdings=holdings, derivatives=[contract], financing=financing)
    own = found["scr.default.type_1"], found["scr.default.type_2"]
    return Case((holdings, contract, financing), own, (first, second))


def recoverables(law: Law, random: Generator, _: None) -> Case:
    owed, years, pd = amounts(random, 1)[0], random.uniform(0.5, 15), random.uniform(0, 0.042)
    other = law.theirs("simplified_reinsurance_default_adjustment", pd, years, owed, **PROPORTIONATE)
    return Case((owed, years, pd), law.ours("RECOVERABLES_SIMPLE", owed, years, pd), np.negative(other))


_LOSSES = [(kind, full) for kind in (*_VARIANTS, *_REINSURANCE) for full in (False, True)]
_CLEARING = "uncleared", "margined", "cleared", "cleared_omnibus", "clearing_member"
_LATER = "impaired", "repo", "default_fund", "unfunded_default_fund"
COMPARISONS = [
    Comparison("Default: probability", probability, STEPS),
    Comparison("Default: reinsurance and derivatives", loss_given_default, _LOSSES, quick=None),
    Comparison("Default: mortgage loans", mortgage, (0.4, 1.6), quick=None),
    Comparison("Default: impaired loans, repos and default funds", later_exposures, _LATER, (LATER,), quick=None),
    Comparison("Default: collateral", collateral, (False, True)),
    Comparison("Default: pools", pool, ("B_joint", "B_proportional", "C"), quick=None),
    Comparison(
        "Default: risk mitigation", mitigation, lambda law: ["107", "108", "111a"] + ["107a"] * law.is_later, quick=None
    ),
    Comparison("Default: risk share of a pool", pool_share),
    Comparison("Default: the module", module, (2, 4, 6)),
    Comparison("Default: in a run", run, _CLEARING),
    Comparison("Default: adjustment of recoverables", recoverables),
]
