import pytest
import sympy

from symdesign.analysis.pencil import pencils
from symdesign.api.problem import resolve
from symdesign.api.variation import vary
from symdesign.errors import ImpossibleError, InputError
from symdesign.exact import Matrix
from symdesign.model import Design, Eigenvector
from tests.support import matrix, vector

l1, l2 = sympy.symbols("l1 l2")


def diagonal_design(problem, columns):
    """With the given tuples, and `columns(k, eigenvalues)` as their eigenvectors."""
    vectors = [
        Eigenvector(k, x) for k, given in enumerate(problem.eigenvalues) for x in given or ()
    ]
    V = Matrix.hstack(*(columns(v.output, v.eigenvalues) for v in vectors))
    F = []
    for q, mode in enumerate(problem.plant.modes):
        loop = V @ Matrix.diagonal([v.eigenvalues[q] for v in vectors]) @ V.inverse()
        F.append(mode.B.pseudo_inverse() @ (loop - mode.A))
    return bare_design(problem, F, V, vectors, 0)


def bare_design(problem, F, V, vectors, hidden):
    zero = Matrix.zeros(V.height, 1)
    return Design(
        problem, tuple(F), (), zero, V, tuple(vectors), Matrix.identity(hidden), None, None
    )


def generic_design(source, **options):
    problem = resolve(source, options)

    def column(k, eigenvalues):
        kernel = pencils(problem.plant)[k].kernel(eigenvalues)
        return kernel @ Matrix.column(range(1, kernel.width + 1))

    return diagonal_design(problem, column)


def check(design, output, index, values):
    """The gains at other values assign them, keep the other columns, and come back."""
    found, hidden = vary(design, output, index), design.hidden_dimension
    column = list(design.columns(output))[index - 1]
    own, new = (dict(zip(found.symbols, x, strict=True)) for x in (found.eigenvalues, values))
    others = design.V.to_sympy()[:, [j for j in range(design.V.width) if j != column]]
    v = found.eigenvector.subs(new)
    assert found.reproduces
    for mode, old, F, value in zip(
        design.problem.plant.modes, design.F, found.F, values, strict=True
    ):
        assert F.subs(own) == old.to_sympy()
        assert F.subs(new) * others == old.to_sympy() * others
        residual = (mode.A.to_sympy() + mode.B.to_sympy() * F.subs(new)) * v - value * v
        assert others[:, :hidden].row_join(residual).rank() == hidden
    assert (design.problem.plant.C_without(output).to_sympy() * v).is_zero_matrix
    return found, others


def test_the_singular_curve_is_the_determinant_of_V():
    found, others = check(generic_design("three_outputs"), 1, 2, (-9, -11))
    (y,) = others.T.nullspace()
    _, factors = sympy.factor_list(y.dot(found.eigenvector))
    assert set(found.singular) == set(found.poles) == {f for f, _ in factors}
    for neighbour in ({l1: -5, l2: -3}, {l1: -3, l2: -1}):
        assert sympy.prod(found.singular).subs(neighbour) == 0


@pytest.mark.parametrize(("output", "index"), [(0, 3), (1, 1)])
def test_a_wider_kernel_gives_the_design_back_too(output, index):
    found, _ = check(generic_design("two_outputs"), output, index, (-9, -11))
    assert set(found.singular) <= set(found.poles)
    assert ("one choice" in str(found)) == (output == 1)


def test_a_hidden_subspace_is_factored_out():
    A = "0 1 0 0; 0 0 1 0; 0 0 0 1; 0 0 0 0"
    problem = resolve(None, {"A": A, "B": [0, 0, 0, 1], "C": [2, 2, 1, 0]})
    V = matrix("1 0 1 1; 0 1 -1 -2; -2 -2 1 4; 4 2 -1 -8")
    vectors = [Eigenvector(1, vector("-1")), Eigenvector(1, vector("-2"))]
    design = bare_design(problem, [matrix("-4 -10 -10 -5")], V, vectors, 2)
    found, _ = check(design, 1, 2, [-7])
    assert found.singular == (l1 + 1,)
    gains = sympy.Poly((l2**2 + 2 * l2 + 2) * (l2 + 1) * (l2 - l1), l2).all_coeffs()[:0:-1]
    assert (found.F[0] + sympy.Matrix([gains])).expand().is_zero_matrix


def test_a_tuple_tied_to_the_rank_drop_locus_cannot_move():
    modes = [([[0, c], [0, 0]], [0, 1]) for c in (1, 2)]
    design = generic_design(None, modes=modes, C=[1, 0], eigenvalues={"y1": [[-1, -2], [-2, -4]]})
    with pytest.raises(ImpossibleError, match="rank-drop locus"):
        vary(design, "y1", 1)


@pytest.mark.parametrize(("output", "index"), [(4, 1), (1, 0), (3, 2), ("hidden", 1), ("y", 1)])
def test_a_tuple_that_is_not_there_is_refused(output, index):
    with pytest.raises(InputError, match=r"^vary: "):
        vary(generic_design("three_outputs"), output, index)
