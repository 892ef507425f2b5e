"""The definitions, computed the slow and obvious way. Nothing here imports symdesign.

Matrices are sympy's, and a subspace is a matrix whose columns span it.
"""

from functools import reduce
from itertools import combinations, product

import mpmath
import numpy as np
import scipy.linalg
import sympy
from sympy import Matrix, eye, zeros
from sympy.polys.matrices import DomainMatrix


def _domain(M):
    """Sparse, since sympy hands dense matrices to flint, as the package does."""
    return DomainMatrix.from_Matrix(M).to_field()


def rank(*blocks):
    """Of the blocks side by side."""
    return len(_domain(Matrix.hstack(*blocks)).rref(method="GJ")[1])


def kernel(M):
    echelon, pivots = _domain(M).rref(method="GJ")
    return echelon.nullspace_from_rref(pivots).transpose().to_Matrix()


def inverse(M):
    return _domain(M).inv().to_Matrix()


def annihilator(space):
    return kernel(space.T).T


def intersection(*spaces):
    return kernel(Matrix.vstack(*map(annihilator, spaces)))


def contains(space, part):
    return rank(space, part) == rank(space)


def same_space(a, b):
    return rank(a) == rank(b) == rank(a, b)


def at(form, values):
    """A closed form in l1, l2, … at one tuple."""
    point = {sympy.Symbol(f"l{q}"): sympy.Rational(x) for q, x in enumerate(values, 1)}
    return form.xreplace(point)


def C_without(problem, k):
    C = problem.C
    return C.extract([i for i in range(C.rows) if i != k - 1], list(range(C.cols)))


def rosenbrock(A, B, C, value):
    return Matrix.vstack(
        Matrix.hstack(sympy.sympify(value) * eye(A.rows) - A, B),
        Matrix.hstack(C, zeros(C.rows, B.cols)),
    )


def shared_eigenvectors(problem, k, values):
    """Vectors in ker C_(k) that some feedback in each mode makes eigenvectors of these values."""
    C, modes = C_without(problem, k), zip(problem.A, problem.B, values, strict=True)
    return intersection(*(kernel(rosenbrock(A, B, C, x))[: A.rows, :] for A, B, x in modes))


def generic_tuples(problem):
    """As many tuples as there are states, far from every curve of a plant with small entries."""
    modes, n = range(len(problem.A)), problem.C.cols
    return [[101 * (i + 2) ** (q + 2) + 1009 * q + 13 for q in modes] for i in range(n)]


def generic_eigenvectors(problem, k):
    """Those of each of the `generic_tuples`."""
    return [shared_eigenvectors(problem, k, values) for values in generic_tuples(problem)]


def largest_invariant(problem, C):
    """The largest V in ker C with A_q V ⊂ V + im B_q for every mode."""
    V = kernel(C)
    for _ in range(C.cols):
        rows = (annihilator(V.row_join(B)) * A for A, B in zip(problem.A, problem.B, strict=True))
        V = kernel(Matrix.vstack(C, *rows))
    return V


def nulling_reachable(problem, C):
    """R* of one mode, as V* ∩ S*."""
    (A,), (B,) = problem.A, problem.B
    S = B
    for _ in range(A.rows):
        S = B.row_join(A * intersection(S, kernel(C)))
    return intersection(largest_invariant(problem, C), S)


def restriction(A, B, V):
    """The H with (A + B F) V = V H, where V meets im B in zero alone and so leaves no choice."""
    L = annihilator(B)
    return (L * V).solve(L * A * V)


def subsets(count):
    return (J for size in range(1, count + 1) for J in combinations(range(count), size))


def has_independent_choice(spaces):
    """By trying every choice of spanning vectors, which is enough since minors are multilinear."""
    columns = ([space[:, j] for j in range(space.cols)] for space in spaces)
    return any(rank(*choice) == len(spaces) for choice in product(*columns))


def closed_loops(design):
    problem = design.problem
    return [A + B * F for A, B, F in zip(problem.A, problem.B, design.F, strict=True)]


def _affine_loops(design):
    """Each closed loop on (x, 1)."""
    n, rest = design.x_ss.rows, int(design.problem.time == "discrete")
    return [
        Matrix.vstack(loop.row_join(B * G), Matrix([[0] * n + [rest]]))
        for loop, B, G in zip(closed_loops(design), design.problem.B, design.G, strict=True)
    ]


def floats(M):
    return np.array(M.tolist(), float)


def trajectory(design, signal, x0=None):
    """The state in doubles, one row a time: at each sample, or at 8 times of each interval."""
    loops = list(map(floats, _affine_loops(design)))
    states = [np.append(floats(design.problem.x0 if x0 is None else x0), 1)]
    for mode, duration in signal:
        step, count = loops[mode - 1], int(duration)
        if design.problem.time == "continuous":
            step, count = scipy.linalg.expm(step * float(duration) / 8), 8
        for _ in range(count):
            states.append(step @ states[-1])
    return np.array(states)[:, :-1]


def errors(design, signal, x0=None):
    """y − r along `trajectory`, and a bound on its round-off."""
    x, C = trajectory(design, signal, x0), floats(design.problem.C)
    size = max(np.abs(floats(loop)).max() for loop in _affine_loops(design))
    noise = 1e-12 * (1 + size) ** 2 * (1 + np.abs(x).max())
    return x @ C.T - floats(design.problem.reference).T, noise


def precise_error(design, signal, x0, k):
    """e_k at some times of each interval, its ends among them, in enough digits to tell signs."""
    loops, problem = _affine_loops(design), design.problem
    fastest = max(abs(x) for group in design.eigenvalues for values in group for x in values)
    with mpmath.workdps(50 + int((1 + fastest) * sum(time for _, time in signal))):
        states = [mpmath.matrix([*x0, 1])]
        for mode, time in signal:
            loop, count = loops[mode - 1], int(time)
            if problem.time == "discrete":
                step = mpmath.matrix(loop)
            else:
                step, count = mpmath.expm(mpmath.matrix(loop * time / 16)), 16
            for _ in range(count):
                states.append(step * states[-1])
        row = mpmath.matrix([[*problem.C.row(k - 1), -problem.reference[k - 1]]])
        return [mpmath.chop((row * x)[0], 10**20 * mpmath.eps) for x in states]


def takes_both_signs(values, noise=0):
    return bool(min(values) < -noise and max(values) > noise)


def relative_terms(tuples, discrete=False):
    """The terms of a sum on a dense grid of times, one row a point, with a largest entry of 1."""
    rates, modes = np.array(tuples, float), len(tuples[0])
    points = {1: 2000, 2: 120, 3: 30}[modes]
    if discrete:
        axis, rates = np.arange(min(points, 200)), np.log(np.maximum(rates, 1e-300))
    else:
        axis = np.append(0, np.geomspace(1e-3, 60, points))
    exponents = reduce(
        lambda grid, rate: (grid[:, None] + np.outer(axis, rate)).reshape(-1, len(tuples)),
        rates.T,
        np.zeros((1, len(tuples))),
    )
    return np.exp(exponents - exponents.max(axis=1, keepdims=True))


def sum_at(alpha, tuples, times):
    """Σ α_i exp(tuple_i · times)."""
    exponents = (sum(x * t for x, t in zip(values, times, strict=True)) for values in tuples)
    return float(sum(a * sympy.exp(x) for a, x in zip(alpha, exponents, strict=True)))
