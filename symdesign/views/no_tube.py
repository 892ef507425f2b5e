"""Why the tube route found nothing, and what it could prove instead, in words."""

from collections.abc import Iterator

from symdesign.exact.rational import approximate_text, short_text
from symdesign.model import Design, Problem
from symdesign.synthesis.tube.route import NoTube
from symdesign.text import listed, option, printable
from symdesign.views.not_found import sentences, watch_advice

_CAUSES = {
    "steady-state": "a filtered controller needs one steady state for all modes and all plants of "
    "the set, and they share none",
    "starts": "a tube keeps each output on one side of r, but an output starts on both sides, or "
    "at r and beside it. Give starts that leave each output on one side",
    "size": "several modes or a set of plants need matrix inequalities, and the plant has too many "
    "states for those. Reduce the model, or design for one exact mode",
}


def no_tube_text(problem: Problem, failure: NoTube) -> str:
    """The whole message for a search that ended without a design."""
    kind = "" if problem.controller == "any" else f"{problem.controller} "
    offers = list(_offers(problem, failure))
    remedies = None if offers or failure.cause else "try " + listed(_remedies(problem), "or")
    return sentences(
        [
            f"no {kind}controller was found, which does not prove that there is none",
            str(failure.stop or ""),
            _CAUSES[failure.cause] if failure.cause else None,
            slow_zero_text(problem, failure.slow_zero),
            *offers,
            watch_advice(problem) or remedies,
        ]
    )


def offer_text(design: Design, problem: Problem) -> str:
    """The option that gives this design in place of the problem's own, and what it would prove."""
    kind, goal = design.controller.kind, design.problem.goal
    options = [option("controller", kind)]
    if any(problem.eigenvalues):
        options.append(option("eigenvalues", "free"))
    if goal.guarantees != problem.goal.guarantees:
        options.append(option("guarantee", goal.guarantees[0].value))
    proved = ["no overshoot"]
    if goal.settling_time is not None:
        proved.append(f"settling within {short_text(goal.settling_time)}")
    if goal.input_limits:
        proved.append("the input limits")
    if len(problem.plant.modes) == 1:
        claim = f"stability, {listed(proved)}" if proved[1:] else "stability and no overshoot"
    elif design.claims.scope == "switching":
        claim = f"{listed(['stability', *proved])} under arbitrary switching"
    else:
        claim = f"stability under arbitrary switching, and {listed(proved)} until the first switch"
    without = ", without the partition," * (problem.goal.partition is not None)
    return f"with {' '.join(options)}{without} there is a design. It proves {claim}"


def _offers(problem: Problem, failure: NoTube) -> Iterator[str]:
    if failure.other_kind is not None:
        yield offer_text(failure.other_kind, problem)
    if (design := failure.beyond_limits) is not None:
        names, bounds = problem.plant.input_names, design.claims.input_bounds or ()
        ranges = (
            f"{printable(names[i - 1])} within [{', '.join(map(short_text, bounds[i - 1]))}]"
            for i in design.exceeded_inputs
        )
        yield f"at this speed, the nearest design is proved to keep {listed(ranges)}"
        yield (
            "a proved range can be several times the real one, which a design without limits shows"
        )
    if (design := failure.slower) is not None and (time := design.problem.goal.settling_time):
        whole = " for the whole set of plants" * (problem.plant_set is not None)
        setting = option("settling_time", float(time) if time.q != 1 else int(time.p))
        yield f"with {setting}, a slower design is proved{whole}"
    if failure.less_error is not None:
        share = approximate_text(100 * failure.less_error[0])
        yield (
            f"at this speed, a design is proved for {share}% of the stated model error, measured "
            "from the nominal plant" + " in the middle of each range" * bool(problem.plants.ranges)
        )


def slow_zero_text(problem: Problem, zero: complex | None) -> str | None:
    """That a zero limits the speed, and when it could be cancelled instead."""
    if zero is None:
        return None
    place = f"{zero.real:.4g}" + (f" ± {abs(zero.imag):.4g}j" if zero.imag else "")
    why = ""
    if problem.plant_set:
        why = ". It can be cancelled only for an exact model"
    elif problem.goal.input_limits and not problem.static_hindrance:
        why = f". Within input limits, only {option('controller', 'static')} can cancel it"
    return f"the plant's slow zero at {place} sets the pace{why}"


def _remedies(problem: Problem) -> Iterator[str]:
    goal = problem.goal
    options = {
        "a longer settling time": goal.settling_time,
        "a slower band": goal.band,
        "wider input limits": goal.input_limits,
        "less model error": problem.plant_set,
        "a shorter sampling period": problem.plant_set and problem.continuous_plant,
        "gains that depend on the mode": goal.same_gains,
        "fewer initial states or a smaller box": problem.starts[1:],
        "fewer modes": problem.plant.modes[1:],
    }
    yield from (text for text, applies in options.items() if applies)
    yield from ("other or fewer outputs", "another input")
