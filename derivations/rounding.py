# # What rounding does
#
# Wulff, Honecker, Schmid and Reger print the gains of their first example to two decimals. Take
# those, and let G hold the same steady state, so that rounding F is the only change.

import symdesign

design = symdesign.design("three_outputs")
F = [exact.applyfunc(lambda x: (100 * x).round() / 100) for exact in design.F]
G = [g + (exact - f) * design.x_ss for g, exact, f in zip(design.G, design.F, F, strict=True)]
printed = {"F": F, "G": G}

# Under the paper's own switching signal, y3 now overshoots. Nothing is proved for these gains.

run = design.simulate(dwell=[0.3, 0.1], horizon=6, gains=printed)
print([f"{share:.2%}" for share in run.overshoots])
print(symdesign.verify(design, printed).gains.stable)
run.save("figures/rounding.svg", outputs_only=True)

# ![The outputs with two decimals](figures/rounding.svg)
#
# `export` rounds F and G, and proves bounds on the overshoot of y1, y2 and y3 for exactly those
# numbers, under all switching. Their steps are 14, 11 and 6.

for digits in (3, 4, 5, 6, 8, 12, None):
    bounds = design.rounded(digits=digits).overshoot_bound
    print(digits or "double", [f"{x:.0e}" for x in bounds] if bounds else "not proved stable")

# It also finds the fewest digits that keep overshoot and offset within a share of each step.

print([design.rounded(tolerance=share).precision for share in (0.01, 0.0001)])
