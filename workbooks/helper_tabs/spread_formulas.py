"""Which table a position's spread stress comes from, and the stress itself, as native formulas over a row."""

from xlcalc.exercises import Exercise
from xlcalc.ratings import UNRATED
from xlcalc.scr.market.spread import senior_table

KIND = 'TRIM([kind]&"")'
GROUP = (
    f'IF(OR(RIGHT({KIND},14)="securitisation",LEFT({KIND},14)="securitisation",LEFT({KIND},3)="sts"),'
    '"securitisation","bond")'
)
_UNRATED = f"[step]={UNRATED}"


def is_capped(exercise: Exercise) -> bool:
    return "spread.bond.cap" in exercise


def _has_sts(exercise: Exercise) -> bool:
    return "spread.sts_senior.b" in exercise


def _first(*cases: tuple[str, str], otherwise: str) -> str:
    for condition, result in reversed(cases):
        otherwise = f"IF({condition},{result},{otherwise})"
    return otherwise


def _of(kind: str) -> str:
    return f'{KIND}="{kind}"'


def table(exercise: Exercise) -> str:
    government = _of("other_government"), '"other_government"'
    if is_capped(exercise):
        covered = f"AND({_of('covered')},[step]<ROWS(spread.covered.cap))", '"covered"'
        bond, securitisation = _first(government, covered, otherwise='"bond"'), '"structured"'
    else:
        covered = f"AND({_of('covered')},[step]<COLUMNS(spread.covered.b))", '"covered"'
        special = _special_bonds() if _has_sts(exercise) else []
        if exercise.applies("regional_governments"):
            special.append((_of("regional_government"), '"regional_government"'))
        bond = _first(*special, (_UNRATED, '"unrated"'), government, covered, otherwise='"bond"')
        securitisation = _with_sts(exercise) if _has_sts(exercise) else _by_type()
    return _first((_of("eea_government"), '"exempt"'), ('[group]="bond"', bond), otherwise=securitisation)


def _special_bonds() -> list[tuple[str, str]]:
    return [
        *(
            (f"AND({_of(kind)},OR({_UNRATED},[step]<COLUMNS(spread.{kind}.b)))", f'"{kind}"')
            for kind in ("infrastructure", "infrastructure_corporate")
        ),
        (f"AND({_UNRATED},ISNUMBER([solvency_ratio]),OR({_of('')},{_of('bond')},{_of('covered')}))", '"insurer"'),
    ]


def _by_type() -> str:
    return _first(
        (_UNRATED, '"unrated_securitisation"'),
        (_of("resecuritisation"), '"resecuritisation"'),
        (f"OR({_of('securitisation_2')},[step]>=ROWS(spread.securitisation_1))", '"securitisation_2"'),
        (_of("securitisation_1"), '"securitisation_1"'),
        otherwise='"exempt"',
    )


def _with_sts(exercise: Exercise) -> str:
    senior, later = f'"{senior_table(exercise)}"', []
    if exercise.applies("older_securitisations"):
        older = f'IF([step]<ROWS(spread.securitisation_older),"securitisation_older",{senior})'
        later = [(_of("securitisation_senior"), senior), (_of("securitisation_older"), older)]
    unrated = _first(
        (_of("sts_senior"), '"sts_unrated"'),
        (_of("sts_non_senior"), '"sts_senior"'),
        otherwise='"unrated_securitisation"',
    )
    return _first(
        (_of("guaranteed_securitisation"), '"exempt"'),
        (_UNRATED, unrated),
        (_of("securitisation_1"), f'IF([step]<=spread.type_1_worst_step,"sts_senior",{senior})'),
        *later,
        otherwise=f"LOWER({KIND})",
    )


def _on_line(name: str, step: str = "") -> str:
    band = f"SUMPRODUCT(--(spread.{name}.bands<[years]))"
    cell = f"{band},{step}+1" if step else band
    return f"INDEX(spread.{name}.a,{cell})+INDEX(spread.{name}.b,{cell})*([years]-INDEX(spread.{name}.bands,{band}))"


def _of_an_insurer() -> str:
    ratios, steps = "spread.solvency_ratios", "spread.insurer_step"
    ratio = f"MIN(MAX([solvency_ratio],MIN({ratios})),MAX({ratios}))"
    below = f"MIN(MATCH({ratio},{ratios},1),ROWS({ratios})-1)"
    weight = f"({ratio}-INDEX({ratios},{below}))/(INDEX({ratios},{below}+1)-INDEX({ratios},{below}))"
    low, high = (f"MIN({_on_line('bond', f'INDEX({steps},{below}{up})')},1)" for up in ("", "+1"))
    return f"(1-{weight})*{low}+{weight}*{high}"


def factor(exercise: Exercise) -> str:
    """Before collateral."""
    formulas = {}
    if is_capped(exercise):
        for name in ("bond", "covered", "other_government", "structured"):
            formulas[name] = f"INDEX(spread.{name}.factor,[step]+1)*MIN([years],INDEX(spread.{name}.cap,[step]+1))"
    else:
        formulas = {name: _on_line(name, "[step]") for name in ("bond", "covered", "other_government")}
        formulas |= {"unrated": _on_line("unrated"), "unrated_securitisation": "spread.unrated_securitisation"}
        for name in (
            "securitisation_1",
            "securitisation_2",
            "resecuritisation",
            "securitisation_senior",
            "securitisation_older",
        ):
            if f"spread.{name}" in exercise:
                formulas[name] = f"INDEX(spread.{name},[step]+1)*[years]"
    if _has_sts(exercise):
        for name in ("infrastructure", "infrastructure_corporate", "sts_senior"):
            assumed = "sts_non_senior" if name == "sts_senior" else "infrastructure"
            formulas[name] = _on_line(name, f"IF({_UNRATED},spread.{assumed}.unrated_step,[step])")
        formulas |= {"sts_non_senior": _on_line("sts_non_senior", "[step]"), "sts_unrated": _on_line("sts_unrated")}
        formulas["insurer"] = _of_an_insurer()
    if exercise.applies("regional_governments"):
        formulas["regional_government"] = _on_line("other_government", "spread.regional.step")
    cases = [(f'[table]="{name}"', formula) for name, formula in formulas.items()]
    return f"MIN({_first(*cases, otherwise='0')},1)"
