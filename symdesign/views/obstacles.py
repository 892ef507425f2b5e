"""An obstacle in words: what happened, what it rules out, and what to do."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symdesign.analysis import witnesses
from symdesign.analysis.noise import BrokenRelation
from symdesign.analysis.witnesses import Member, Obstacle, RulesOut
from symdesign.exact.rational import approximate_text, short_text
from symdesign.model import Plant, Problem, Vector
from symdesign.synthesis.eigenstructure.diagnosis import ForcedMiss
from symdesign.text import counted, listed, option, printable
from symdesign.views.not_found import miss_text, sentences, watch_advice
from symdesign.views.wording import in_mode, roots_text, tuple_text, unstable_text

_RULES_OUT = {
    RulesOut.ALL: "this rules out every controller",
    RulesOut.SWITCHING: (
        "this rules out static gains, and any other controller that holds y at r through a switch"
    ),
    RulesOut.GIVEN: (
        "this rules out only static gains with the eigenvalues or the partition as given, on "
        "eigenvectors that all modes share"
    ),
}

_ORIGINS = {
    "nominal": "",
    "corner": " at a corner of the plant set",
    "weakest": " with the weakest B that the uncertainty allows",
}


class _Words(NamedTuple):
    """What stands in the way, and what the user can do about it."""

    fact: str
    advice: str | None


def obstacle_text(problem: Problem, obstacle: Obstacle, has_offer: bool = False) -> str:
    """The whole message, without a capital at its start or a full stop at its end.

    With `has_offer`, the caller goes on to name a controller that works, so none is suggested here.
    """
    fact, advice = _words(problem, obstacle)
    scope = [_RULES_OUT[obstacle.rules_out], *_caveats(problem, obstacle)]
    is_switch = obstacle.rules_out is RulesOut.SWITCHING
    others = _switch_advice(problem) if is_switch and not has_offer else None
    return sentences([fact, *scope, watch_advice(problem), advice, others])


def obstacle_fact(problem: Problem, obstacle: Obstacle) -> str:
    """Only the first part of the message: what stands in the way."""
    return _words(problem, obstacle).fact


def monotonic_cause(plant: Plant, obstacle: witnesses.NotMonotonic) -> str:
    """Why some outputs cannot be monotonic from every state."""
    place = _place(plant, obstacle.member)
    if obstacle.zeros:
        zeros = unstable_text(obstacle.zeros, plant.discrete)
        return f"that would cancel the unstable zero {zeros}{place}"
    if len(obstacle.outputs) > 1:
        return f"the inputs cannot set their rates of change independently{place}"
    return f"no input acts on it directly{place} (its relative degree is above one)"


def broken_relation_text(noise: BrokenRelation) -> str:
    """That rounding errors keep the modes from sharing a steady state, and what restores it."""
    remedy = "give it exactly, with parameters or in a script, as in B2 = 0.7*B1"
    if noise.digits:
        remedy = f"{option('round_model', noise.digits)} restores it"
    return f"floating-point rounding seems to have broken a relation between the modes; {remedy}"


def _caveats(problem: Problem, obstacle: Obstacle) -> Iterator[str]:
    """Each way in which the plant of the verdict may not be the one that the user has."""
    if problem.rounded_digits is not None:
        yield (
            f"the verdict is about the model rounded to {problem.rounded_digits} digits, and may "
            "not hold for the original"
        )
    if problem.continuous_plant is not None:
        yield "the verdict is about the sampled plant, and may not hold for the continuous one"
    if obstacle.is_delicate:
        yield (
            "this obstacle vanishes if the last digits of the plant's entries change, so check "
            "that they are meant exactly"
        )


def _words(problem: Problem, obstacle: Obstacle) -> _Words:
    """The words for each kind of obstacle."""
    plant = problem.plant
    match obstacle:
        case witnesses.Unstabilisable(member, eigenvalues):
            return _Words(
                f"the eigenvalue {unstable_text(eigenvalues, plant.discrete)} cannot be stabilised"
                f"{_place(plant, member)}: no input reaches it",
                "it needs another actuator",
            )
        case witnesses.UnheldReference():
            return _unheld_reference(problem, obstacle)
        case witnesses.ExceededLimit():
            return _exceeded_limit(problem, obstacle)
        case witnesses.NotMonotonic(_, outputs):
            names = listed(plant.output_names[k] for k in outputs)
            return _Words(
                f"{names} cannot {'all ' * (len(outputs) > 1)}be monotonic from every state: "
                + monotonic_cause(plant, obstacle),
                'ask for "monotonic-from-x0" or "non-overshooting"',
            )
        case witnesses.NoSharedSteadyState(c, _, noise):
            return _Words(
                f"the modes share no steady state with y = {_vector(problem.reference)}, so a "
                "switch would disturb y. Even if the states that y cannot see are left to differ, "
                + _relation(plant, c, "steady state that the modes share"),
                broken_relation_text(noise) if noise else None,
            )
        case witnesses.VisibleMove(old, new, _, zeros, noise):
            return _Words(
                f"modes {old + 1} and {new + 1} hold this reference at different states. Mode "
                f"{new + 1} cannot move from one to the other with y at rest, since that excites "
                f"its unstable zero {unstable_text(zeros, plant.discrete)}. So a switch disturbs y",
                broken_relation_text(noise) if noise else None,
            )
        case witnesses.MissingEigenvalue(mode, factor):
            times = f" {factor.multiplicity} times" * (factor.multiplicity > 1)
            return _Words(
                f"the eigenvalue {listed(roots_text(factor))} is fixed{in_mode(plant, mode)}: no "
                f"input reaches it, so every closed loop has it{times}",
                "include it, or leave some eigenvalues for the design to choose",
            )
        case witnesses.TooManyHidden(count, hidden):
            return _Words(
                f"this leaves {counted(count, 'eigenvalue')} to hide from the outputs, but "
                f"feedback can hide at most {hidden.width}",
                "give the outputs more eigenvalues",
            )
        case witnesses.DependentEigenvectors():
            return _dependent_eigenvectors(problem, obstacle)
        case witnesses.UnsharedPair(pair):
            values = listed(f"{short_text(real)} ± {short_text(abs(imag))}j" for real, imag in pair)
            return _Words(
                f"no eigenvector that is hidden from the outputs has the eigenvalue {values}",
                "give a zero of the plant there, add an input, or leave out the list `hidden`",
            )
        case ForcedMiss():
            return _forced_miss(problem, obstacle)
    raise TypeError(f"no words for {type(obstacle).__name__}")


def _unheld_reference(problem: Problem, obstacle: witnesses.UnheldReference) -> _Words:
    """The relation among the outputs that the reference breaks, and where it comes from."""
    plant = problem.plant
    cause = {
        "dependent-outputs": "the rows of C are dependent",
        "too-few-inputs": f"there are more outputs ({plant.p}) than independent inputs",
        "zero-at-rest": f"the plant has a zero at {'z = 1' if plant.discrete else 'the origin'}",
    }[obstacle.cause]
    return _Words(
        f"no steady state{_place(plant, obstacle.member)} gives y = {_vector(problem.reference)}: "
        f"{_relation(plant, obstacle.c, 'steady state')}, because {cause}",
        "change the reference or the outputs",
    )


def _exceeded_limit(problem: Problem, obstacle: witnesses.ExceededLimit) -> _Words:
    """What the steady state needs, beside what the limits allow."""
    plant, (low, high) = problem.plant, obstacle.available
    bound = (
        f"at most {short_text(high)}" if obstacle.needed > high else f"at least {short_text(low)}"
    )
    return _Words(
        f"holding y = {_vector(problem.reference)}{_place(plant, obstacle.member)} takes "
        f"{_combination(obstacle.g, plant.input_names)} = {approximate_text(obstacle.needed)} at "
        f"the steady state, but within the input limits that is {bound}",
        "widen the limits, or change the reference",
    )


def _dependent_eigenvectors(problem: Problem, obstacle: witnesses.DependentEigenvectors) -> _Words:
    """Which given tuples have no eigenvector, are repeated, or compete for too few."""
    tuples, unnamed = obstacle.tuples, obstacle.unnamed
    names = listed(f"{tuple_text(values)} of {problem.group_name(k)}" for k, values in tuples)
    whole = (
        ". Without the list `hidden`, those states may be hidden as a whole, on no eigenvectors"
    ) * any(k == 0 for k, _ in tuples)
    if obstacle.rank == 0:
        return _Words(
            f"no eigenvector that all modes share has the eigenvalue {names}",
            f"use `symdesign derive` to see the curves on which there are some{whole}",
        )
    names += f", with {unnamed} hidden ones," * bool(unnamed)
    count = len(tuples) + unnamed
    cause = f"{names} need {count} independent eigenvectors, but have only {obstacle.rank}"
    if len({values for _, values in tuples}) < len(tuples):
        return _Words(
            f"no diagonalisable closed loop has these values: {cause}",
            "separate the repeated ones (a Jordan block might do, but lies outside this method)"
            + whole,
        )
    return _Words(
        f"these tuples conflict: {cause}", f"move one to another output, or change its value{whole}"
    )


def _forced_miss(problem: Problem, obstacle: ForcedMiss) -> _Words:
    """How each output misses its guarantee, and a pairing that works if one is known."""
    is_switched = len(problem.plant.modes) > 1
    given = "these eigenvalues" + ", paired between the modes as they are," * is_switched
    fact = "; ".join(miss_text(problem, miss) for miss in obstacle.misses)
    advice = "change the eigenvalues, or leave them for the design to choose"
    if obstacle.better_pairing:
        pairings = zip(obstacle.better_pairing, problem.eigenvalues, strict=True)
        changes = [
            f"y{k}=" + ",".join(map(_tuple_option, reversed(new)))
            for k, (new, old) in enumerate(pairings)
            if new and set(new) != set(old or ())
        ]
        advice = (
            "pair them in order of speed, which gives each mode the same spectrum and meets the "
            f"goal: {listed(changes)}"
        )
    return _Words(f"{fact}. With {given} the response cannot be any other", advice)


def _tuple_option(values: Vector) -> str:
    """A tuple as the option `eigenvalues` takes it: a bare number stands for all modes."""
    words = [short_text(x).removeprefix("≈") for x in values]
    return words[0] if len(set(values)) == 1 else f"[{','.join(words)}]"


def _switch_advice(problem: Problem) -> str:
    """What is left if no controller can hold y at r through a switch."""
    changes = "add an input" + ", or track fewer outputs" * (problem.plant.p > 1)
    return (
        "integral action lets a switch move y for a while, and then brings it back "
        f"({option('controller', 'integral')}). To keep y still instead, {changes}"
    )


def _place(plant: Plant, member: Member) -> str:
    """Words to append that name the mode and the plant of the set, where there are several."""
    return in_mode(plant, member.mode) + _ORIGINS[member.origin]


def _relation(plant: Plant, c: Vector, state: str) -> str:
    """The relation c y = 0, which holds at every `state`."""
    names = [name for x, name in zip(c, plant.output_names, strict=True) if x != 0]
    if len(names) == 1:
        return f"{printable(names[0])} is zero at every {state}"
    tie = _combination(c, plant.output_names)
    return f"{listed(names)} conflict, since every {state} has {tie} = 0"


def _combination(weights: Vector, names: Sequence[str]) -> str:
    """A weighted sum such as "u1 - 0.5·u2"."""
    terms = [
        ("-" * (x < 0) if abs(x) == 1 else f"{approximate_text(x)}·") + name
        for x, name in zip(weights, map(printable, names), strict=True)
        if x != 0
    ]
    return " + ".join(terms).replace("+ -", "- ")


def _vector(values: Vector) -> str:
    words = ", ".join(approximate_text(value) for value in values)
    return words if len(values) == 1 else f"({words})"
