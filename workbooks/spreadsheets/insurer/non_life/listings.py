"""The tables behind premium and reserve risk: by line, by region and by layer of reinsurance."""

from dataclasses import replace

from workbooks.helper_tabs import premium_reserve_steps as steps
from workbooks.helper_tabs.premium_reserve_steps import own_or, standard
from workbooks.layout import Column, Listing
from workbooks.spreadsheets.insurer.sheets import fixed, listing
from xlcalc.case import Rows
from xlcalc.exercises import Exercise
from xlcalc.insurer.non_life.segments import Regions, Segments
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.lines_of_business import LIKE_NON_LIFE, label
from xlcalc.scr.rules import has_rule

SEGMENTS, _REGIONS, _LAYERS = (f"{PREFIX}.{name}" for name in ("segments", "regions", "layers"))
_DEVELOPMENTS = f"{PREFIX}.development_covers"
_COVER = {
    "attachment": "Attachment point",
    "cover": "Cover",
    "cession": "Cession that counts",
    "additional_premium": "Additional premium",
    "group_best_estimate": "The group's claims",
}
_TERMS = {
    "adjustment": "Own adjustment",
    "gross_premium_sd": "Own gross premium σ",
    "premium_sd": "Own net premium σ",
    "reserve_sd": "Own reserve σ",
    "equalised_premium": "Equalised share of premiums",
    "equalised_premium_sd": "Equalised premium σ",
    "equalised_reserve": "Equalised share of claims",
    "equalised_reserve_sd": "Equalised reserve σ",
}


def listings(run: Solvency) -> list[Listing]:
    segments, layered, exercise = run.non_life, run.at.parameter("premium_reserve.recognises_layers"), run.at.exercise
    found = [_lines(segments, layered, exercise), _regions(segments.regions), *([_layers(segments.layers)] * layered)]
    return found + ([_developments(segments.developments)] if exercise.applies("adverse_development") else [])


def _named(lines: list[int]) -> list[Column]:
    return [
        Column("line", "Line", values=[label(LIKE_NON_LIFE[x]) for x in lines], style="text", width=46),
        Column("number", "Number", values=[x + 1 for x in lines], style="count"),
    ]


def _used(name: str) -> str:
    """The figure of the row's line on the page, where an entry may have replaced it."""
    return f"CHOOSE([number],{','.join(f'{PREFIX}.premium_reserve.{line}.{name}' for line in LIKE_NON_LIFE)})"


def _equalised(risk: str, usual: str) -> str:
    return f"(1-[equalised_{risk}])*{usual}+[equalised_{risk}]*N([equalised_{risk}_sd])"


def _lines(segments: Segments, layered: bool, exercise: Exercise) -> Listing:
    def of_layers(name: str) -> str:
        return f"SUMIF({_LAYERS}.number,[number],{_LAYERS}.{name})"

    volume = f"MAX([net_volume]+{of_layers('reinsurance_premium')}-{of_layers('relief')},0)"
    needs_cover = has_rule(exercise, "premium_reserve.needs_cover")
    granted = f'IF([non_proportional]="yes",{standard("adjustment")},1)' if needs_cover else standard("adjustment")
    in_place = ["yes" if x == 1 else "no" if x == 0 else "not stated" for x in segments.terms.non_proportional]
    adjustment, of_reserve = own_or("adjustment", granted), standard("reserve_sd")
    if exercise.applies("adverse_development"):
        of_reserve += f"*{_used('reserve_adjustment')}"
    usual = _equalised("premium", f"{standard('premium_sd')}*{adjustment}")
    premium_sd = own_or("premium_sd", f"IF(ISNUMBER([gross_premium_sd]),[gross_premium_sd]*{adjustment},{usual})")
    reserve_sd = own_or("reserve_sd", _equalised("reserve", of_reserve))
    regional = f"({_REGIONS}.number=[number])*({_REGIONS}.premium+{_REGIONS}.share*[reserve_used])"
    alone = f"OR(COUNT([gross_premium_sd],[premium_sd],[reserve_sd])>0,{standard('diversified')}=0,[regional]=0)"
    geographical = f"IF({alone},1,SUMPRODUCT(({regional})^2)/[regional]^2)"
    columns = [
        *_named(list(range(len(LIKE_NON_LIFE)))),
        fixed("net_volume", "Volume of net premiums", segments.volume.value),
        *(fixed(name, title, getattr(segments.terms, name), "share") for name, title in _TERMS.items()),
        *[Column("non_proportional", "Non-proportional cover", values=in_place, style="text", width=18)] * needs_cover,
        Column("premium", "Premium volume", formula=volume if layered else "[net_volume]"),
        Column("of_premium", "Premium σ", formula=premium_sd, style="volatility"),
        Column("of_reserve", "Reserve σ", formula=reserve_sd, style="volatility"),
        Column("premium_used", "Premium volume used", formula=_used("premium_volume")),
        Column("reserve_used", "Reserve volume used", formula=_used("reserve_volume")),
        Column("regional", "Sum of the regions' volumes", formula=f"SUMPRODUCT({regional})"),
        Column("diversification", "Geographical factor", formula=geographical, style="share", width=15),
        Column("spread", "σ × volume", formula=f"{_used('sd')}*{_used('volume')}"),
        steps.variance_column(SEGMENTS),
        steps.captive_column("[premium_used]", "[reserve_used]"),
    ]
    return listing("Non-life lines", SEGMENTS, "Premium and reserve risk by line", columns)


def _regions(regions: Regions) -> Listing:
    columns = [
        *_named(regions.line.tolist()),
        fixed("region", "Region", regions.region, "count"),
        fixed("premium", "Premium volume", regions.premium),
        fixed("share", "Share of the claims provision", regions.share, "share"),
    ]
    return listing("Non-life regions", _REGIONS, "Volumes by region", columns)


def reserve_adjustment(number: int, nominal: str) -> str:
    """Of the line with this number, whose undiscounted claims are `nominal`."""
    loss = f"premium_reserve.development_multiple*INDEX(premium_reserve.reserve_sd,{number})*{nominal}"
    relief = f"SUMIF({_DEVELOPMENTS}.number,{number},{_DEVELOPMENTS}.relief)"
    return f"IF(case.current,IF({loss}>0,MAX(1-{relief}/({loss}),0),1),NA())"


def _developments(rows: Rows) -> Listing:
    sd, nominal = standard("reserve_sd"), _used("nominal_claims")
    stressed = f"[claims]*(1+premium_reserve.development_multiple*{sd})"
    formulas = {
        "claims": ("Claims covered", f"MIN({own_or('group_best_estimate', nominal)},{nominal})"),
        "highest": ("Highest attachment point", f"[claims]*(1+{sd})*(1+1E-12)"),
        "recovery": ("Recovery", f"IF([attachment]<=[highest],MIN(MAX({stressed}-[attachment],0),[cover]),0)"),
        "relief": (
            "Ceded, less the premium",
            "IF([attachment]<=[highest],[recovery]*[cession]-MAX([additional_premium],0),0)",
        ),
    }
    columns = [
        *_named(rows["line"].tolist()),
        *(fixed(name, x, rows[name], "share" if name == "cession" else "amount") for name, x in _COVER.items()),
        *(Column(name, title, formula=f'IF(ISNUMBER([number]),{x},"")') for name, (title, x) in formulas.items()),
    ]
    return listing("Development covers", _DEVELOPMENTS, "Adverse development covers in reserve risk", columns)


def _layers(rows: Rows) -> Listing:
    columns = [
        *_named(rows["line"].tolist()),
        *(
            fixed(name, x, rows[name], "share" if name == "cession" else "amount")
            for name, x in steps.LAYER_LABELS.items()
        ),
        *(replace(x, formula=f'IF(ISNUMBER([number]),{x.formula},"")') for x in steps.layer_columns()),
    ]
    return listing("Non-life layers", _LAYERS, "Non-proportional reinsurance of premium risk", columns)
