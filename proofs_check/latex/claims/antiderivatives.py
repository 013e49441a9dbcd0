"""A step with an indefinite integral holds up to a constant, so its derivative is what is tested."""

import sympy as sp

from proofs_check.latex.claims.expansions import Pair
from proofs_check.latex.claims.steps import DocumentStep
from proofs_check.latex.grammar.survey import Survey
from proofs_check.latex.symbols.terms import add, collected, free_in, mul, unevaluated
from proofs_check.latex.tex.errors import Unreadable

_CONSTANTS_OF_INTEGRATION = ("C", "c", "K", "C_1", "C_2", "c_1", "c_2", "C_0", "Cprime")


class NoAntiderivative(Unreadable):
    """The integral is more likely a definite one, whose limits go without saying."""


def differentiated(
    shown: list[Pair], tested: list[Pair], step: DocumentStep, survey: Survey
) -> tuple[list[Pair], sp.Symbol] | None:
    """The derivatives of the `tested` sides, and their variable; None if the chain has no such integral."""
    sides = [side for pair in shown for side in pair]
    variables = set().union(*map(indefinite, sides))
    if not variables and not any(node.is_symbol("\\int") and not node.scripted for node in step.chain):
        return None
    if not all(x.is_Symbol for x in variables):
        raise NoAntiderivative("`\\int` has no limits, and its variable is given a value")
    free = set().union(*(free_in(side) for side in sides))
    constants = {
        x for x in free if x.name in _CONSTANTS_OF_INTEGRATION and x.name not in step.scope.variables
    }
    constants = {
        x for x in constants if all(not (collected(side) - x).has(x) or not side.has(x) for side in sides)
    }
    if not variables:
        names = survey.integrated[:1]
        variables = {x for x in free if x.name in names and (constants or all(side.has(x) for side in sides))}
    if not variables:
        return None
    x = variables.pop()
    if variables or not all(x in free_in(side) for side in sides):
        raise NoAntiderivative("`\\int` has no limits, and the two sides are not functions of one variable")
    return [(_derivative(left, x, constants), _derivative(right, x, constants)) for left, right in tested], x


def indefinite(tree: sp.Basic) -> set[sp.Symbol]:
    return {
        limit[0] for part in collected(tree).atoms(sp.Integral) for limit in part.args[1:] if len(limit) == 1
    }


def _derivative(side: sp.Expr, x: sp.Symbol, constants: set[sp.Symbol]) -> sp.Expr:
    side = collected(side)
    if not indefinite(side):
        rest = side - sum(constant for constant in constants if side.has(constant))
        return unevaluated(sp.Derivative, rest, (x, 1)) if x in free_in(rest) else sp.S.Zero
    if side.is_Add:
        return add(*(_derivative(term, x, constants) for term in side.args))
    if side.is_Mul and len(varying := [factor for factor in side.args if x in free_in(factor)]) == 1:
        return mul(
            *(_derivative(factor, x, constants) if factor in varying else factor for factor in side.args)
        )
    if isinstance(side, sp.Integral) and side.args[1:] == ((x,),) and not indefinite(side.args[0]):
        return side.args[0]
    raise NoAntiderivative("`\\int` has no limits and is not a term of its own, so its constant matters")
