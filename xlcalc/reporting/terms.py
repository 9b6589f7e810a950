"""Arithmetic on a template's cells, which gives a value, its rounding error, and a spreadsheet's formula."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Rounded(NamedTuple):
    """`error` is the most by which the rounding of the cells can have moved the value."""

    value: float
    error: float = 0.0


class Term:
    def __add__(self, other: "Term | float") -> "Term":
        return Operation("+", (self, as_term(other)))

    def __sub__(self, other: "Term | float") -> "Term":
        return Operation("-", (self, as_term(other)))

    def __mul__(self, other: "Term | float") -> "Term":
        return Operation("*", (self, as_term(other)))

    def __truediv__(self, other: "Term | float") -> "Term":
        return Operation("/", (self, as_term(other)))

    def walk(self) -> Iterator["Term"]:
        yield self

    def cells(self) -> list["Cell"]:
        return list(dict.fromkeys(x for x in self.walk() if isinstance(x, Cell)))

    def value(self, of: Callable[["Cell"], Rounded]) -> Rounded:
        raise NotImplementedError

    def formula(self, address: Callable[["Cell"], str]) -> str:
        raise NotImplementedError


@dataclass(frozen=True, order=True)
class Cell(Term):
    """Within a template, no two tables have the same pair of codes."""

    template: str
    row: str
    column: str

    def __str__(self) -> str:
        return f"{self.template} {self.row}:{self.column}"

    def value(self, of: Callable[["Cell"], Rounded]) -> Rounded:
        return of(self)

    def formula(self, address: Callable[["Cell"], str]) -> str:
        return address(self)


@dataclass(frozen=True)
class Constant(Term):
    number: float
    error: float = 0.0

    def value(self, of: Callable[[Cell], Rounded]) -> Rounded:
        return Rounded(self.number, self.error)

    def formula(self, address: Callable[[Cell], str]) -> str:
        return f"({self.number:.15G})" if self.number < 0 else f"{self.number:.15G}"


@dataclass(frozen=True)
class Operation(Term):
    name: str
    terms: tuple[Term, ...]

    def walk(self) -> Iterator[Term]:
        yield self
        for term in self.terms:
            yield from term.walk()

    def value(self, of: Callable[[Cell], Rounded]) -> Rounded:
        values, errors = zip(*(term.value(of) for term in self.terms), strict=True)
        first, last = values[0], values[-1]
        match self.name:
            case "+":
                return Rounded(sum(values), sum(errors))
            case "-":
                return Rounded(first - last, sum(errors))
            case "*":
                return Rounded(first * last, abs(first) * errors[1] + (abs(last) + errors[1]) * errors[0])
            case "/" if not last:
                return Rounded(0.0)
            case "/":
                return Rounded(first / last, (errors[0] + abs(first / last) * errors[1]) / (abs(last) - errors[1] or 1))
            case "SQRT":
                root = math.sqrt(max(first, 0.0))
                return Rounded(root, max(abs(math.sqrt(max(first + x, 0.0)) - root) for x in (errors[0], -errors[0])))
        return Rounded((max if self.name == "MAX" else min)(values), max(errors))

    def formula(self, address: Callable[[Cell], str]) -> str:
        def enclosed(term: Term) -> str:
            is_sum = isinstance(term, Operation) and term.name in ("+", "-")
            return f"({term.formula(address)})" if is_sum else term.formula(address)

        first, last = self.terms[0], self.terms[-1]
        match self.name:
            case "+":
                return "+".join(term.formula(address) for term in self.terms)
            case "-":
                return f"{first.formula(address)}-{enclosed(last)}"
            case "*":
                return f"{enclosed(first)}*{enclosed(last)}"
            case "/":
                return f"IF({last.formula(address)}=0,0,{enclosed(first)}/({last.formula(address)}))"
        return f"{self.name}({','.join(term.formula(address) for term in self.terms)})"


NIL = Constant(0.0)


def as_term(term: Term | float) -> Term:
    return term if isinstance(term, Term) else Constant(float(term))


def total(terms: Iterable[Term]) -> Term:
    parts = tuple(terms)
    return Operation("+", parts) if parts else NIL


def largest(*terms: Term) -> Term:
    return Operation("MAX", terms)


def least(*terms: Term) -> Term:
    return Operation("MIN", terms)


def aggregated(charges: Sequence[Term], correlation: Any) -> Term:
    """`correlation` is a matrix, or one number for every pair."""
    products = []
    for i, first in enumerate(charges):
        products.append(first * first)
        for j, second in enumerate(charges[:i]):
            if rho := correlation if isinstance(correlation, int | float) else correlation[i][j]:
                products.append(first * second * (2 * rho))
    return Operation("SQRT", (total(products),))
