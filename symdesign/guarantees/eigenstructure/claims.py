"""Everything that is claimed of a static design, gathered from the single proofs.

"Guarantees" and "Input limits" in docs/design.md say what the claims mean.
"""

from dataclasses import replace

from symdesign.budget import UNLIMITED, Budget
from symdesign.guarantees.eigenstructure.outputs import Error, strongest
from symdesign.guarantees.eigenstructure.settling import settled_by
from symdesign.model import Claims, OutputClaim, StaticDesign


def certify(design: StaticDesign, budget: Budget = UNLIMITED) -> StaticDesign:
    """The design with the strongest guarantee and a settling time proved for each output.

    If the goal limits any input, a range is proved for every input too.
    """
    outputs = range(1, design.problem.plant.p + 1)
    proved = [strongest(Error.of(design, k), design.problem.starts, budget) for k in outputs]
    claims = Claims(tuple(OutputClaim(x.guarantee) for x in proved))
    evidence = replace(design.evidence, signs=tuple(x.evidence for x in proved))
    design = with_settling_times(replace(design, claims=claims, evidence=evidence))
    if not any(design.problem.goal.input_limits or ()):
        return design
    from symdesign.guarantees.eigenstructure.inputs import with_input_bounds  # it loads numpy

    return with_input_bounds(design, budget)


def with_settling_times(design: StaticDesign) -> StaticDesign:
    """The design with a settling time added to each output's guarantee."""
    numbered = enumerate(design.claims.outputs, 1)
    outputs = tuple(replace(claim, settled_by=settled_by(design, k)) for k, claim in numbered)
    return replace(design, claims=replace(design.claims, outputs=outputs))
