# # Where the first example is free of overshoot
#
# Shared eigenvectors exist at nearly every pair of eigenvalues, but few pairs give a design that
# works. Keep six of the paper's seven pairs, and let the third pair of y1, (−3, −1), move.
#
# ## The error as a function of the pair

import sympy

import symdesign

varied = symdesign.design("three_outputs").vary("y1", 3)
l1, l2 = varied.symbols
own = dict(zip(varied.symbols, varied.eigenvalues, strict=True))
alpha = varied.alpha["y1"]
print(own, [round(float(x), 1) for x in alpha.subs(own)], sympy.cancel(sum(alpha)))

# The three coefficients of y1 always add up to its initial error. Those of y2 move too, because
# they come from V⁻¹. They share one denominator, which is zero where V is singular.

(singular,) = varied.singular
print(sympy.Poly(singular, l1, l2).degree_list())
print([singular.subs({l1: a, l2: b}) for a, b in [(-5, -3), (-4, -2)]])

# So that curve passes through the two other pairs of y1, where two eigenvectors coincide.
#
# ## The region
#
# Each box is proved feasible as a whole, proved infeasible as a whole, or left open.

region = varied.region(window=(-9, 0))
print([f"{region.share(verdict):.0%}" for verdict in (True, False, None)])
print({kind: len(curves) for kind, curves in region.curves.items()})
region.save("figures/region.png")

# ![The feasible pairs, with the curves that bound them](figures/region.png)
#
# Three exact curves bound the region. On the black one V is singular, and the gains grow without
# bound. On the red one the error of y2 touches zero. That curve is algebraic, because the
# eigenvalues of y2 are fixed. On the blue one, the coefficient of the moving pair changes sign:

print(min(region.curves["coefficient"], key=lambda curve: len(str(curve))))

# Along the rest of the boundary the error of y1 touches zero. The moving pair is in its exponents,
# so no polynomial describes that part, and the thin band of open boxes locates it.
#
# ## Single points
#
# `design` proves a feasible pair again, with a certificate that `verify` checks.

print(region.at(-3, -1), region.at(-4.5, -4), region.at(-2, -3))
pairs = {
    "y1": [[-5, -3], [-4, -2], [-4.5, -4]],
    "y2": [[-8, -7], [-7, -6], [-6, -4]],
    "y3": [[-0.5, -8]],
}
design = symdesign.design("three_outputs", eigenvalues=pairs)
print(dict(design.guarantees), symdesign.verify(design).valid)
print(design.F[0] == varied.F[0].subs({l1: sympy.Rational(-9, 2), l2: -4}))
