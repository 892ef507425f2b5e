# # Three monotonic outputs for the first example
#
# With generic pairs, the first example of Wulff, Honecker, Schmid and Reger can hide no
# eigenvector, so at most one output gets a single eigenvalue. Yet the whole of ker C can be made
# invariant.

import sympy

import symdesign

analysis = symdesign.analyze("three_outputs")
print(analysis.d[0], analysis.V_star.rank(), len(analysis.problem.C.nullspace()))

# Its eigenvectors lie on the rank-drop curve, mostly at irrational points. But they need not be
# named: any stable dynamics on that subspace will do.

print(*symdesign.derive("three_outputs", k=0, only="rank_drop")[0].rank_drop)

# The record was written by `symdesign design three_outputs_monotonic --objective gain`. In each
# mode, C (A + B F) is a diagonal matrix times C, so each error decays by itself, from any state.

design = symdesign.load_design("records/monotonic.json")
C = design.problem.C
for q, (A, B, F) in enumerate(zip(design.problem.A, design.problem.B, design.F, strict=True)):
    rates = [pairs[0][q] for pairs in design.eigenvalues[1:]]
    print(rates, (C * (A + B * F)).equals(sympy.diag(*rates) * C))

# One Lyapunov matrix shows the four hidden states stable under switching. The gains are far smaller
# than the paper's.

print(symdesign.verify(design))
print(f"{design.largest_gain:.3g}, against {symdesign.design('three_outputs').largest_gain:.3g}")
run = design.simulate(dwell=[0.3, 0.1], samples=241, envelope=True)
run.save("figures/all_monotonic.svg", outputs_only=True)

# ![The three outputs](figures/all_monotonic.svg)
