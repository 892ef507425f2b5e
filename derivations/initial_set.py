# # The exact X0, beside the paper's conditions
#
# In the first example of Wulff, Honecker, Schmid and Reger, y1 and y2 are sums of three
# exponentials. Their coefficients are linear in x0 and r, and decide exactly whether the output can
# overshoot.

import random
from collections import Counter

import sympy

import symdesign

design = symdesign.design("three_outputs")
X0 = design.initial_set
print(X0)

# The paper's conditions I to III reject its own initial state for y1, although y1 keeps its sign.

print([round(float(a), 3) for a in X0.coefficients()["y1"]])
print(X0.paper_conditions()["y1"], X0.check().guarantees["y1"])

# They also accept states that overshoot. This one has the coefficients (−10, 0, 1) in y1.

x0 = design.x_ss + design.V * sympy.Matrix([-10, 0, 1, 0, 0, 0, 0])
print(X0.coefficients(x0)["y1"], X0.paper_conditions(x0)["y1"], *X0.check(x0).overshoots)

# Here are both verdicts on y1, for 1,000 states with whole entries from −20 to 20.

rng, verdicts = random.Random(0), Counter()
for _ in range(1000):
    x0 = [int(41 * rng.random()) - 20 for _ in range(7)]
    exact = "overshoots" if X0.check(x0).guarantees["y1"] == "none" else "safe"
    verdicts[exact, "accepted" if X0.paper_conditions(x0)["y1"] else "rejected"] += 1
for (exact, paper), count in sorted(verdicts.items()):
    print(f"{exact}, and {paper} by the paper: {count}")
X0.plot(("x3", "x7"), window=(-60, 60)).savefig("figures/initial_set.png", dpi=100)

# ![A slice of X0 through x0](figures/initial_set.png)
