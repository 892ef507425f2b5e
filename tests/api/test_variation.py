import pytest
import sympy

import symdesign
from symdesign.analysis.pencil import pencils
from symdesign.api.problem import resolve
from symdesign.api.variation import vary
from symdesign.errors import ImpossibleError, InputError
from symdesign.exact import Matrix
from symdesign.model import Claims, Controller, Eigenstructure, Eigenvector, StaticDesign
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
    evidence = Eigenstructure(zero, V, tuple(vectors), Matrix.identity(hidden), None)
    G = (Matrix.zeros(problem.plant.m, 1),) * len(F)
    return StaticDesign(problem, Controller("static", tuple(F), None, G), Claims(), evidence)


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


def test_G_and_alpha_are_those_of_a_design_at_the_new_tuple():
    varied = symdesign.design("three_outputs").vary("y1", 3)
    new = {l1: sympy.Rational(-7, 2), l2: -1}
    given = {
        "y1": [[-5, -3], [-4, -2], [-3.5, -1]],
        "y2": [[-8, -7], [-7, -6], [-6, -4]],
        "y3": [[-0.5, -8]],
    }
    other = symdesign.design("three_outputs", eigenvalues=given)
    for letter in ("F", "G", "Kr"):
        assert tuple(M.subs(new) for M in getattr(varied, letter)) == getattr(other, letter)
    # With the tuples of mode 1, the α give the error and its first derivatives at t = 0.
    problem = symdesign.load("three_outputs")
    loop, x = problem.A[0] + problem.B[0] * other.F[0], problem.x0 - other.x_ss
    for k, (name, pairs) in enumerate(given.items()):
        terms = list(zip(varied.alpha[name].subs(new), pairs, strict=True))
        for order in range(len(terms)):
            total = sum(alpha * sympy.Rational(pair[0]) ** order for alpha, pair in terms)
            assert total == (problem.C * loop**order * x)[k]


def test_two_eigenvalues_of_one_mode_leave_those_of_the_other_as_they_are():
    varied = symdesign.design("three_outputs").vary("y1", [2, 3], mode=2)
    problem, new = (
        symdesign.load("three_outputs"),
        dict(zip(varied.symbols, (-9, -11), strict=True)),
    )
    first, second = (
        A + B * F.subs(new) for A, B, F in zip(problem.A, problem.B, varied.F, strict=True)
    )
    assert varied.eigenvalues == (-2, -1)
    assert set(first.eigenvals()) == {-5, -4, -3, -8, -7, -6, -sympy.S.Half}
    assert set(second.eigenvals()) == {-3, -9, -11, -7, -6, -4, -8}
    assert first * second == second * first
