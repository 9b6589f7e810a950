"""How the figures are made that a workbook only stores: the sums over years and rows, and the steps on the way.

A formula is a spreadsheet's, in which {pattern} is the sum of the figure's steps whose names start so. A figure takes
the first of its formulas that gives its value, so one that leaves something out, such as a hedge, is never shown.
"""

import re
from functools import cache

_VALUE = "SUM({positions@value})"
_DISCOUNTED = "SUM({expected payments}*{discount factors|their discount})"
_ON_CURVE = "SUM({expected payments}/(1+{risk-free curve|rates with}%s)^year)"
_DURATION = (
    "SUM(year*{expected payments}*{discount factors}/(1+{risk-free rates}+{.*risk_premium}))/" + _DISCOUNTED,
    "SUM(year*{expected payments}/(1+{risk-free curve})^(year+1))/" + _ON_CURVE % "",
)
_NET = "{gross loss}-{ceded to}-{recovered from}+{reinstatement}"
_CHANGE = "{.* after the shocks}-{(?!.* after the|settings|.*shocks of)}"
_EFFECT = (
    "{(investments|other assets|recoverables) after}-{(investments|other assets|recoverables)$}"
    "-({best estimate .* after}-{best estimate of \\w+ benefits$})"
)
# By a pattern that is sought in the figure's name.
_FORMULAS: dict[str, tuple[str, ...]] = {
    r"^review\.": (r"{insurer\.}",),
    r"\.change\.": (_CHANGE,),
    r"\.participations\.limit$": (r"{participations\.threshold}*MAX({unrestricted tier 1},0)",),
    r"\.risk_margin\.basic_rates$": (r"{risk margin at the basic}-{insurer\.risk_margin\.}",),
    r"\.transitional\.rates$": ("{net best estimate without}-{net best estimate with it}",),
    r"\.transitional\.day_one\.": ("SUM({transitional_provisions@solvency_2}-{transitional_provisions@solvency_1})",),
    r"transitional\.rate_adjustment$|^transitional adjustment": (
        r"{.*transitional\.portion}*(SUM({transitional_rates@solvency_1_rate})-{annual effective rate})",
        r"{.*transitional\.portion}*SUM({transitional_rates@solvency_1_rate}-{transitional_rates@effective_rate})",
    ),
    r"\.effect\.": (_EFFECT,),
    r"illiquid_liabilities$": ("SUM({illiquid best estimate by group})",),
    r"long_term\.(life_(claimed|equities)|(funds\.)?(cash|level_|securitisation))|unrated_simplified$": (_VALUE,),
    r"best.estimate|\.discretionary$|category_i": (_DISCOUNTED, _ON_CURVE % "", _ON_CURVE % "+{.*matching_adjustment}"),
    r"national": (
        _ON_CURVE % "+{settings.national_spread}",
        "SUM({expected payments}/(1+{settings.national_rate})^year)",
    ),
    r"duration": _DURATION,
    r"\.one_year_rate": ("INDEX({risk-free rates},1)",),
    r"\.run_off": ("SUM({best estimate}/(1+{risk-free rates})^year)/INDEX({best estimate},1)",),
    r"\.risk_premium": ("SUM({expected_return}*{asset mix})/SUM({asset mix})",),
    r"\.loss\.longevity\.": ("SUM({rise in the payments}*{discount factors})",),
    r"\.loss\.\w+\.assets": ("{fall in investments}+{fall in recoverables}",),
    r"\.loss\.\w+\.\w+": (_DISCOUNTED + r"-{.*\.best_estimate\.}",),
    r"^fall in investments": ("SUM({positions@value}*{relative fall})+SUM({loss by derivative})",),
    r"\.loss\.equity_|^loss on type": ("{fall in type}*{value of type}+SUM({loss by derivative})",),
    r"^fall in type": (r"{equity\.type}+{equity\.symmetric}",),
    r"\.scr\.property|^property risk": (r"{property\.shock}*{value of property}",),
    r"spread": (
        "SUM({value by position}*{stress by position})",
        "SUM({positions@value}*{loss by position>stress})",
        "SUM({loss by position})",
    ),
    r"concentration": ("SQRT(SUM({charge by name}^2))",),
    r"currency|currencies": (
        r"{currency\.shock}*" + _VALUE,
        "SUM({charge by currency})",
        "SUM({currency risk>charge by currency})",
        "SUM({gross charge after})",
    ),
    r"interest_\w+\.assets": ("SUM({loss on assets}+{loss on swaps})",),
    r"interest_\w+\.obligations": ("SUM({rise in provisions})",),
    r"interest_\w+\.discretionary": ("SUM({the same with}-{rise in provisions})",),
    r"\.obligations$": ("{loss on }",),
    r"recoverables": ("SUM({value of each ceded payment})",),
    r"\.type_2\.": ("SUM({loss given default})",),
    r"\.type_2$|\.debtors$": (r"{default\.type_2}*" + _VALUE,),
    r"investments$": (_VALUE + "+SUM({derivatives@value})",),
    r"^value of|_assets$|assets$|pure_dc|exposure$|\.equity\.|participations": (_VALUE,),
    r"\.written\.": ("SUM({premiums@written})",),
    r"\.operational\..*premiums": ("SUM({premiums@gross_earned})", "SUM({premiums@gross_earned_previous})"),
    r"catastrophe\.|^scenario [A-Z]$|^net loss| charge in ": (
        _NET,
        "MAX({scenario A},{scenario B})",
        "AGGREGATE({.* charge in },{correlations of})",
        r"AGGREGATE({insurer\..*gross},{catastrophe_correlations})",
        r"MAX({(net|fire) loss},{.*\.fire\.residential})",
        "{net loss}",
        "{(mass accident|concentration|pandemic|arena) loss}",
    ),
    r"^baseline\.risk_margin": (r"{level_a\.risk_margin}",),
    r"^example_\d\.(.*)": (r"{level_.\.<1>(,|$)}", r"{example_.\.with_all_benefits\.<1>$}"),
    r"^example_\d\.absorbed\.(.*)": (r"{example_.\.stressed\..*absorbed\.<1>$}",),
    r"^example_\d\.(best_estimate|financial\.liabilities)$": (r"{level_.\.best_estimate\.}",),
    r"\.type_1\b|^type 1 exposures|default\.insurers": (
        r"{default\.low_multiple}*{standard deviation}",
        r"{default\.high_multiple}*{standard deviation}",
    ),
    r"^standard deviation$": ("SQRT({variance between}+{variance within})",),
    r"premium_reserve\.sd$": (
        r"{standard deviation as}/{.*reserve\.volume$}",
        r"{standard deviation as}/{.*reserve\.\w+\.volume$}",
    ),
    r"^hedge\.obligations": (_DISCOUNTED, "SUM({expected payments}/(1+{risk-free rates})^year)"),
    r"volatility\.general$": (r"{volatility\.application_ratio}*SUM({volatility@currency_spread})",),
    r"\.one_euro$": (r"{settings\.one_euro}",),
    r"catastrophe\.(\w+)\.gross": (r"{catastrophe\.<1>\.damage}*SUM({catastrophe_risks@sum_insured})",),
    r"catastrophe\.\w+\.premium": ("SUM({catastrophe_premiums@written})", "SUM({catastrophe_premiums@earned})"),
}

_REVALUED = "It is the change in value when the rows below are valued again under the shock, one by one."
_PROJECTED = "It comes from a projection of the fund along many scenarios, and so has no closed formula."
# By a pattern that is sought in the figure's name. The first that is found counts.
_METHODS = {
    r"\.reverse\.": "It is found by trial: the multiple of the scenario's shocks at which the limit is just reached.",
    r"\.without_transitionals\.": "The insurer is run again without the measure, and without its deferred taxes.",
    r"\.transitional\.portion$": "It is the share of the years from start to end that are left, with the current one.",
    r"^annual effective rate": "It is found by trial: the rate at which the payments are worth their best estimate.",
    r"^risk margin at the basic": "The charges and the margin are calculated again, with nothing added to a curve.",
    r"^unrestricted tier 1 before": "It is available.before_participations, which does not depend on market risk.",
    r"\.participations\.(financial|restricted|tier_2)$": "It is each row's value times its deducted share.",
    r"^share deducted": "An institution above the limit goes in full. The others share their total's excess over it.",
    r"times the shocks$": "The balance sheet is valued again at that multiple of the scenario's shocks.",
    r"standard_error": "It is the standard error of an average over simulated paths.",
    r"simulated|\.martingale\.": "It is an average over simulated paths, and so has no closed formula.",
    r"^projection of|that the projection grants": _PROJECTED,
    r"^stochastic\.option\.": "It is the option's price by the model's own formula, or the volatility that it implies.",
    r"^stochastic\.(assumption|paths|seed|years)": "It is a property of the scenarios that the projection ran along.",
    r"^stochastic\.(\w+_share|\w+_hedge|leverage)": "The projection's mix of assets is derived from the rows below.",
    r"^example_": "The example's level is valued again without what the example leaves out, giving the figures below.",
    r"^expected payments|^rise in the payments": "Each row's payments are projected year by year, and added up.",
    r"^discount factors of": "Each year's factor is 1 / (1 + rate + risk premium)^year.",
    r"best.estimate|category_i|^hedge\.obligations": "Each row's expected payments are discounted, and added up.",
    r"^hedge\.(interest|inflation)|sensitivity of|pvbp": "The rows below are valued again after a small move in rates.",
    r"^hedge\.(assets|collateral\.(cash|gov))": "It is today's value of the rows below.",
    r"^hedge\.(grid|collateral)|^gain in assets|dynamic_va|interest_floor": _REVALUED,
    r" after the .*shock": "The rows below are valued again, one by one, on the shocked market and basis.",
    r"^(fall in|loss (on|in)) (?!type)|\.loss\.|\.scr\.(expense|mortality|currency)": _REVALUED,
    r"\.(market|life|health)\..*\.(assets|obligations|discretionary)$": _REVALUED,
    r"recoverables": "Each payment that is owed is discounted. Expected default takes a share of each off.",
    r"\.nominal_claims$": "The line's expected claims payments are added up, net of reinsurance and undiscounted.",
    r"default\.insurers": "It is the charge for type 1 exposures on the insurers alone.",
    r"duration": "It is the average time to the payments, weighted by their present values.",
    r"\.type_2$": "It is a share of each exposure's loss given default, which is less the collateral of a mortgage.",
    r"\.service_cost$": "It is the value of the benefits that the active members earn in the coming year.",
    r"mcr\.discretionary": "Each row's expected discretionary payments are discounted, and added up.",
    r"^specified \w+ loss": "Unless you gave it, it combines the zones' losses by their correlations, under a root.",
    r"^loss of each zone": "Each is the factor times the zone's weight and sum insured, up to any potential loss.",
    r"motor\.gross": "It is found by trial: the loss that is exceeded once in the return period.",
    r"(fire|terrorism)\.gross": "It is the prescribed share of the sums insured of the largest risks below.",
    r"\.scr\.before_sponsor$": "It is the basic SCR below, plus the charge for operational risk on it.",
    r"\.diversification$": "It is an index of how the business is spread over regions, and 1 if no spread counts.",
    r"\.rated_share$": "It is the value of the rated bonds among the rows below, over the value of them all.",
    r"equity\.\w+\.relief$": "It is each row's value times its fall and its reduction, for the share within the limit.",
    r"volatility\.general$|^general \(": "It is the application ratio times the spread, with any factor for that.",
    r"volatility\.macro$|^macro \(": "It is the application ratio times the country's excess spread, times its factor.",
    r"volatility\.notional$|^notional \(": "It is the application ratio times the spread, in whole basis points.",
    r"^alpha$": "It is found by trial: the lowest speed at which the curve converges in time.",
}


@cache
def formulas(name: str) -> list[str]:
    """In a formula, <1> is what the pattern's first brackets found."""
    found = ((match, own) for pattern, own in _FORMULAS.items() if (match := re.search(pattern, name)))
    return [x.replace("<1>", re.escape(match[1])) if "<1>" in x else x for match, own in found for x in own]


def method(name: str, steps: list[str]) -> str:
    """For a figure that has no formula."""
    if any(x.startswith("projection of") for x in steps):
        return _PROJECTED
    return next((text for pattern, text in _METHODS.items() if re.search(pattern, name)), "")
