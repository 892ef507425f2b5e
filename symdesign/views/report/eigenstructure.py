"""The report's sections on the evidence for static gains: the eigenvectors that all modes share."""

from collections.abc import Iterator

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import approximate_text
from symdesign.exact.spectrum import spectrum
from symdesign.model import StaticDesign
from symdesign.views.report.blocks import Block, Heading, Table, column_tables, minus
from symdesign.views.report.curves import curve_blocks
from symdesign.views.wording import roots_text


def eigenstructure_blocks(design: StaticDesign) -> Iterator[Block]:
    """The feasibility curves, and then the eigenvalues that the design chose for each output."""
    problem, h = design.problem, design.hidden_dimension
    yield from curve_blocks(design)
    yield Heading("Eigenstructure")
    yield (
        f"The partition is {design.partition}: the dimension that is hidden from all outputs, and "
        "then the number of eigenvectors that show in each output alone. An error is the sum of "
        "its eigenvectors’ terms, which start at α and decay with these eigenvalues."
    )
    alpha = (design.V_inverse @ (Matrix.column(problem.x0) - design.x_ss)).entries[h:]
    vectors = design.evidence.eigenvectors
    columns = [
        ["column of V", *(f"v{j}" for j in range(h + 1, problem.plant.n + 1))],
        ["shown in", *(problem.group_name(x.output)[:30] for x in vectors)],
        ["α", *(_number(a) if x.output else "" for a, x in zip(alpha, vectors, strict=True))],
    ]
    for q in range(len(design.F)):
        columns.append([_mode(design, q), *(_number(x.eigenvalues[q], 8) for x in vectors)])
    yield from column_tables(columns)
    if h:
        yield (
            f"V begins with a basis of the hidden subspace, of dimension {h}. A quadratic Lyapunov "
            "function in the record proves the motion there stable. Its eigenvalues are:"
        )
        rows = []
        for q, H in enumerate(design.hidden_dynamics):
            roots = (word for f in spectrum(H) for word in roots_text(f) * f.multiplicity)
            rows.append((_mode(design, q), minus(", ".join(roots))))
        yield Table(rows, has_head=False)
    if not design.has_common_steady_state:
        yield "While y rests at r, the hidden states may move at a switch, within bounds."


def _mode(design: StaticDesign, q: int) -> str:
    return f"λ in mode {q + 1}" if len(design.F) > 1 else "λ"


def _number(value: Rational, digits: int = 6) -> str:
    return minus(approximate_text(value, digits))
