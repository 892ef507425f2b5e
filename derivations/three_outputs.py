# # The first example, from N to the responses
#
# The plant of Wulff, Honecker, Schmid and Reger has two modes, 7 states, 5 inputs and 3 outputs.
#
# ## The eigenvectors of one output
#
# Take k = 2. The columns of N_q span the eigenvectors of mode q that show in y2 alone.

import sympy

import symdesign

forms = symdesign.derive("three_outputs")
space = forms[2]
for row in space.N[0].tolist():
    print(row)

# T brings [N_1 N_2] to echelon form, and Q = N_1 E12 spans the eigenvectors that both modes share.

l1, l2 = forms.symbols
point = {l1: -8, l2: -7}
N1, N2, T, E, Q = (M.subs(point) for M in (*space.N, space.T, space.E, space.Q))
print(T * N1.row_join(N2) == E, N1.rank(), N2.rank(), Q.rank())

# P is the non-zero column of Q without its denominators. Its coefficients have rank d_(2).

for entry in space.P:
    print(entry)
print(sympy.Matrix.hstack(*space.D.values()).rank(), space.d)

# ## The excluded curves
#
# Besides lines at eigenvalues of the A_q, each G_(k) lacks one curve. For k = 0 the generic kernel
# is zero, and grows on the rank-drop curve.

for k in (1, 2, 3):
    print(k, *(curve for curve in forms[k].excluded if len(curve.free_symbols) == 2))
print(0, *forms[0].rank_drop)
forms.save("figures/three_outputs_plane.svg")

# ![Excluded curves, with the paper's pairs](figures/three_outputs_plane.svg)
#
# ## Partitions and gains

analysis = symdesign.analyze("three_outputs")
print(analysis.d, analysis.partitions)

design = symdesign.design("three_outputs")
print(design.partition, dict(design.guarantees))
print(design.F[0][0, 0], design.F[1][0, 2])
for F in design.rounded().F:
    print(*("".join(f"{x:9.2f}" for x in row) for row in F), "", sep="\n")

# ## Proof and responses
#
# The paper switches to mode 2 for 0.1 s after each 0.3 s in mode 1. The shade holds the responses
# to all signals.

print(symdesign.verify(design))
run = design.simulate(dwell=[0.3, 0.1], horizon=6, samples=241, envelope=True)
run.save("figures/three_outputs_responses.svg")

# ![Outputs, inputs and the active mode](figures/three_outputs_responses.svg)
