"""The package solvency2 has single formulas, and leaves classifying, grouping and valuing to its caller."""

from comparisons.verdict import Comparison
from comparisons.with_solvency2 import capital, catastrophe, curves, default, life, market, non_life, tables, whole

_SUBJECTS = tables, curves, market, default, life, non_life, catastrophe, capital, whole


def under(law: str) -> list[Comparison]:
    return [comparison for subject in _SUBJECTS for comparison in subject.COMPARISONS if law in comparison.laws]
