# # The second example
#
# Wulff, Honecker, Schmid and Reger drop the third output of their first example. Five eigenvectors
# can then be hidden, which leaves each output a single one.

import symdesign

analysis = symdesign.analyze("two_outputs")
print(analysis.d, analysis.kernel_dimensions)

# For k = 0, each N_q has three columns, and the two images meet in a line. For k = 1 and 2 they
# meet in a plane, so the visible eigenvectors, and with them the gains, are not unique.

forms = symdesign.derive("two_outputs")
for space in forms:
    print(space.k, [N.shape for N in space.N], space.T.shape, space.P.shape, space.d)
for entry in forms[0].P:
    print(entry)
forms.save("figures/two_outputs_plane.svg")

# ![Excluded curves, with the paper's pairs](figures/two_outputs_plane.svg)
#
# The record was written by `symdesign design two_outputs --objective gain`, which keeps the paper's
# eigenvalues and searches those planes for small gains. The last entry of the steady state is free.

design = symdesign.load_design("records/two_outputs.json")
print(design.partition, dict(design.guarantees), f"{design.largest_gain:.4g}")
print(design.eigenvalues[1:], list(design.x_ss[:6]))
design.simulate(dwell=[0.3, 0.1], samples=241, envelope=True).save("figures/two_outputs.svg")

# ![Outputs, inputs and the active mode](figures/two_outputs.svg)
