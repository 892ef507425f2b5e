"""Warnings about a design that is proved, and may still disappoint. Each says what would help."""

import math
from collections.abc import Iterator

from symdesign.analysis.fragility import Fragility, Noise, Ringing, fragilities
from symdesign.exact.rational import approximate_text
from symdesign.model import Design, StaticDesign
from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.margins import POOR_MARGIN
from symdesign.simulation.trajectory import Trajectory
from symdesign.text import listed, option, printable
from symdesign.views.appraisal import gain_text, percent, phase_text
from symdesign.views.obstacles import broken_relation_text
from symdesign.views.wording import in_mode, roots_text

_LARGE_OFFSET = 0.05
"""A model error of 1% that moves y by more than this share is amplified five times over."""

_WORSE = 1.2
"""Feedback that lets a disturbance peak this many times higher is clearly worse than none."""

_VISIBLE_OVERSHOOT = 1e-4
"""Between the samples, as a share of the step. No sensor of ordinary quality would see less."""


def warnings(appraisal: Appraisal) -> list[str]:
    """All warnings about a design, those about its model first."""
    design = appraisal.design
    return [
        *(text for found in fragilities(design) for text in _fragility(design, found)),
        *_margin(appraisal),
        *_offset(appraisal),
        *_undershoot(appraisal),
        *_disturbances(appraisal),
    ]


def run_warnings(run: Trajectory) -> list[str]:
    """Warnings that the continuous plant of a sampled design overshoots between the samples."""
    names, between = run.design.problem.plant.output_names, run.overshoots_between or ()
    return [
        f"{printable(name)} overshoots by {percent(over)} of its step between the samples, where "
        f"nothing is proved. A shorter period in {option('sample')} would help"
        for name, over, at_samples in zip(names, between, run.overshoots, strict=False)
        if over is not None and over > (at_samples or 0) + _VISIBLE_OVERSHOOT
    ]


def passed_over_text(figures: Appraisal) -> str:
    """Why "any" did not choose the static gains that have these figures."""
    return (
        f"static gains were passed over, for a disk margin of {figures.margins.disk_margin:.2g} "
        f"and a peak input of {max(figures.performance.peak_inputs):.3g}. "
        f"{option('controller', 'static')} gives them"
    )


def _fragility(design: Design, found: Fragility) -> Iterator[str]:
    """The warnings for one finding of `analysis.fragility`."""
    plant = design.problem.plant
    if isinstance(found, Ringing):
        is_shared = isinstance(design, StaticDesign) and design.has_common_steady_state
        value = listed(roots_text(found.factor, [found.root]))
        yield (
            f"the hidden eigenvalue {value}{in_mode(plant, found.mode)} "
            "makes the input ring from sample to sample, and a sampled plant may overshoot between "
            f"samples. Try {option('controller', 'filtered' if is_shared else 'integral')}, "
            "which need not cancel that zero"
        )
    elif isinstance(found, Noise):
        *others, last = _noise(design, found)
        yield from others
        mend = option("round_model", found.digits)
        yield f"{last}. If that is noise, round the model first: {mend}"
    else:
        yield broken_relation_text(found)


def _noise(design: Design, noise: Noise) -> Iterator[str]:
    """One sentence for each sign that the design takes noise for structure."""
    is_reduced = isinstance(design, StaticDesign) and design.hidden_dimension > 0
    for mode, distance in noise.matrices:
        what = "the independence of the eigenvectors"
        if mode is not None:
            matrix = "the inputs' effect on the outputs" if is_reduced else "B"
            what = f"the rank of {matrix}{in_mode(design.problem.plant, mode)}"
        yield (
            f"the design relies on {what}, which a relative change of about "
            f"{approximate_text(distance, 1)} in the data would destroy"
        )
    if noise.gain_excess is not None:
        yield (
            f"the gains are about {approximate_text(noise.gain_excess, 1)} times what the plant's "
            "A and B suggest, so the design leans on a very weak coupling"
        )


def _margin(appraisal: Appraisal) -> Iterator[str]:
    """A poor disk margin, with the input and the mode that have it."""
    design, margins = appraisal.design, appraisal.margins
    if not (margin := margins.disk_margin) < POOR_MARGIN:
        return
    plant = design.problem.plant
    q = next(q for q, row in enumerate(margins.disk_margins) if margin in row)
    name = printable(plant.input_names[margins.disk_margins[q].index(margin)])
    yield (
        f"the stability margin is poor. At {name}{in_mode(plant, q)} it covers only a gain of "
        f"{gain_text(margin)}, or a phase error of {phase_text(margin)}. "
        f"Try {_more_robust(design, option('uncertainty', 0.05))}"
    )


def _offset(appraisal: Appraisal) -> Iterator[str]:
    """A large offset, or instability, under a 1% error in the model."""
    design, offset = appraisal.design, appraisal.margins.relative_offset
    cause = "an error of 1% in the entries of A and B can"
    if offset == math.inf:
        remedy = f"{option('uncertainty', 0.01)}, which asks for a proof that covers such errors"
        yield f"{cause} make the loop unstable. Try {_more_robust(design, remedy)}"
    elif offset > _LARGE_OFFSET:
        yield (
            f"{cause} leave y off its set-point by {percent(offset)}. An integrator removes that "
            f"offset: {option('controller', 'integral')}"
        )


def _undershoot(appraisal: Appraisal) -> Iterator[str]:
    """The outputs that go the wrong way by more than their step."""
    design = appraisal.design
    pairs = zip(design.problem.plant.output_names, appraisal.performance.undershoots, strict=True)
    if found := [(name, share) for name, share in pairs if share is not None and share > 1]:
        names, shares = zip(*found, strict=True)
        remedies = [*_freedoms(design), f"a longer {option('settling_time')}"]
        if design.controller.kind == "static":
            remedies.append(f"{option('guarantee', 'monotonic-from-x0')}, which forbids it")
        yield (
            f"{listed(names)} first {'goes' if len(names) == 1 else 'go'} the wrong way, by "
            f"{listed(map(percent, shares))} of the step. Try {listed(remedies, 'or')}"
        )


def _disturbances(appraisal: Appraisal) -> Iterator[str]:
    """One warning per disturbance that moves a steered output more than with no feedback."""
    problem = appraisal.design.problem
    steered, remedies = problem.plant.output_names, _freedoms(appraisal.design)
    if appraisal.design.controller.kind != "integral":
        remedies.append(option("controller", "integral"))
    remedies.append(f"a shorter {option('settling_time')}")
    for name, step in zip(problem.disturbance_names, appraisal.disturbances, strict=False):
        effects = zip(steered, step.with_feedback, step.without_feedback, strict=False)
        # An output that the disturbance cannot reach by itself has nothing to compare with.
        worse = [x for x in effects if x[1].peak > _WORSE * x[2].peak > 0]
        for output, closed, opened in worse[:1]:
            yield (
                f"a unit step in {printable(name)} moves {printable(output)} by {closed.peak:.3g}, "
                f"and by only {opened.peak:.3g} without feedback. "
                f"Try {listed(remedies, 'or')}"
            )


def _more_robust(design: Design, last_resort: str) -> str:
    """The changes to the problem that may give a more robust design, the mildest first."""
    remedies = _freedoms(design)
    if design.controller.kind == "static":
        remedies.append(option("controller", "integral"))
    else:
        remedies.append(f"another {option('settling_time')}")
    return listed([*remedies, last_resort], "or")


def _freedoms(design: Design) -> list[str]:
    """The user's own choices that kept the static search from weighing robustness."""
    problem = design.problem
    if design.controller.kind != "static":
        return []
    if any(problem.eigenvalues):
        return [option("eigenvalues", "free")]
    return [option("objective", "balanced")] if problem.goal.objective == "gain" else []
