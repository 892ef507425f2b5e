"""Why the static search found nothing, and what to try, in words."""

from collections.abc import Iterable, Iterator

from symdesign.analysis.outputs_to_watch import outputs_to_watch
from symdesign.exact.rational import approximate_text
from symdesign.model import Guarantee, Problem, StaticDesign
from symdesign.model.plant import default_names
from symdesign.synthesis.eigenstructure.diagnosis import Miss, NotFound
from symdesign.text import counted, listed, option, printable
from symdesign.views.text import numbers
from symdesign.views.wording import in_mode, signal_text, unstable_text


def sentences(parts: Iterable[str | None]) -> str:
    """Clauses joined into a message, which starts in lower case and has no final full stop."""
    first, *others = filter(None, parts)
    return ". ".join([first, *(text[0].upper() + text[1:] for text in others)])


def not_found_text(problem: Problem, result: NotFound, has_offer: bool = False) -> str:
    """The whole message for a search that ended without a design.

    With `has_offer`, the caller goes on to name a controller that works, which is remedy enough.
    """
    nearest = result.findings.nearest
    if nearest is not None and any(problem.eigenvalues):
        shortfall = _shortfall(nearest, result.misses)
        return f"{shortfall}. No better choice was found, though one may exist"
    head = ["no static gains were found, which does not prove that there are none"]
    head += [str(result.stop or "")]
    if advice := outputs_advice(problem):
        return sentences([*head, advice])
    remedies = None if has_offer else "try " + listed(_remedies(problem, result), "or")
    return sentences([*head, _cause(problem, result), _zeros(problem, result), remedies])


def outputs_advice(problem: Problem) -> str | None:
    """What to do if the outputs cannot all be steered separately, whatever the gains."""
    plant = problem.plant
    pairs = zip(plant.output_names, plant.C.rows, strict=True)
    if silent := [name for name, row in pairs if not any(row)]:
        return f"the row of C for {listed(silent)} is zero, so nothing moves it. Check C"
    if advice := watch_advice(problem):
        return advice
    if plant.C.rank() < plant.p:
        return "the rows of C are dependent, so the outputs cannot be decoupled: drop one"
    return None


def watch_advice(problem: Problem) -> str | None:
    """Which outputs to watch, if there are more of them than the inputs can steer."""
    plant, surplus = problem.plant, outputs_to_watch(problem)
    if not surplus:
        return None
    names = [plant.output_names[k] for k in surplus]
    watched = problem.watched_names
    if plant.output_names == default_names("y", plant.p) and not watched:
        choice = ",".join(str(k + 1) for k in surplus)
    else:
        choice = printable(",".join([*names, *watched]))
    return (
        f"the inputs can steer only {plant.p - len(surplus)} of the {plant.p} outputs. To show "
        f"{listed(names)} without steering {'them' if names[1:] else 'it'}, give "
        + option("watch", int(choice) if choice.isdecimal() else choice)
    )


def miss_text(problem: Problem, miss: Miss) -> str:
    """How one output misses its guarantee."""
    name = printable(problem.plant.output_names[miss.output])
    if (found := miss.violation) is not None:
        start = "x0" if found.x0 == problem.x0 else f"x0 = {numbers(found.x0)}"
        when = signal_text(problem.plant, found.signal)
        if miss.how == "overshoots":
            return f"{name} overshoots from {start}: it is past r {when}"
        return f"{name} is not monotonic from {start}: it can move away from r {when}"
    if miss.how == "several-eigenvalues":
        return f"{name} has several eigenvalues, so it is not monotonic from every state"
    return f"the guarantee of {name} could be neither proved nor refuted"


def _shortfall(design: StaticDesign, misses: Iterable[Miss]) -> str:
    """Each way in which a design falls short of its goal."""
    problem = design.problem
    reasons = [miss_text(problem, miss) for miss in misses]
    for k in design.late_outputs:
        time = design.claims.outputs[k - 1].settled_by
        need = "" if time is None else f" (it needs about {approximate_text(time, 3)})"
        reasons.append(f"{problem.group_name(k)} is not proved to settle in time{need}")
    if exceeded := [_input_range(design, i - 1) for i in design.exceeded_inputs]:
        reasons.append(f"the input limits are not shown to hold for {listed(exceeded)}")
    if problem.goal.partition not in (None, design.partition):
        reasons.append(f"the partition comes out as {design.partition}")
    return printable("; ".join(reasons))


def _input_range(design: StaticDesign, i: int) -> str:
    """The name of input i, counted from 0, with the limits that would be wide enough for it."""
    name, bounds = design.problem.plant.input_names[i], design.claims.input_bounds
    if bounds is None:
        return name
    low, high = (approximate_text(x, 3) for x in bounds[i])
    return f"{name} (which needs about [{low}, {high}])"


def _cause(problem: Problem, result: NotFound) -> str | None:
    """The last step of the search that failed."""
    findings = result.findings
    if findings.nearest is not None:
        return f"in the nearest design, {_shortfall(findings.nearest, result.misses)}"
    if findings.crowding:
        return (
            f"some output needs {findings.crowding} real eigenvalues, more than the search can "
            "keep apart"
        )
    if findings.unstable_dimension:
        return (
            f"no common Lyapunov function was found for the {findings.unstable_dimension} hidden "
            f"states{' with their eigenvalues in the band' * bool(problem.goal.band)}"
        )
    if findings.lacks_steady_state:
        return "the modes share no steady state up to states that could be hidden"
    if result.stop is None and not findings.has_layout:
        subject = "the modes share" if problem.plant.modes[1:] else "the plant offers"
        return f"{subject} too few independent eigenvectors for this goal"
    return None


def _zeros(problem: Problem, result: NotFound) -> str | None:
    """What the unstable zeros of the first mode that has any cost."""
    plant = problem.plant
    for q, factors in enumerate(result.zeros):
        if not factors:
            continue
        unstable = sum(len(f.unstable_roots(plant.discrete)) * f.multiplicity for f in factors)
        stable = sum(f.degree * f.multiplicity for f in factors) - unstable
        tied = (
            f"exact gains cannot cancel {counted(stable, 'stable zero')} either, as "
            f"{'they are' if stable > 1 else 'it is'} tied to them in one irreducible polynomial"
        )
        return sentences(
            [
                f"the plant has {counted(unstable, 'unstable zero')}{in_mode(plant, q)}, at "
                f"{unstable_text(factors, plant.discrete)}, which no feedback may cancel",
                tied if stable else None,
                "each zero that is left needs one more eigenvalue in an output",
            ]
        )
    return None


def _remedies(problem: Problem, result: NotFound) -> Iterator[str]:
    """What to change, the most promising first."""
    goal, findings, is_switched = problem.goal, result.findings, len(problem.plant.modes) > 1
    if any(g is not Guarantee.NON_OVERSHOOTING for g in goal.guarantees):
        yield "a weaker guarantee"
    if any(count is not None for count in problem.fixed_counts):
        yield "leaving the eigenvalues and the partition free"
    if findings.nearest is not None and findings.nearest.exceeded_inputs:
        yield "wider input limits"
        if goal.settling_time is not None:
            yield "no settling time (which asks for the fastest design within the limits)"
            return
    if findings.nearest is not None and len(problem.starts) > 1:
        yield "fewer initial states or a smaller box, with each output on one side of r"
    if findings.crowding:
        yield f"a reduced model ({option('states')} selects states)"
    elif findings.has_layout and goal.band is not None:
        yield "a wider band"
    elif findings.has_layout and goal.settling_time is not None:
        yield "another settling time"
    elif not findings.has_layout and is_switched and result.has_computed_entries:
        yield "exact entries (rounded ones can break a relation that the modes share)"
    yield "other or fewer outputs" if problem.plant.p > 1 else "another output"
    yield "another input"
    if is_switched:
        yield "fewer modes"
