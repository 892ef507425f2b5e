# # An aircraft
#
# One mode is a special case of the method. The outputs are altitude, speed and pitch angle.

import symdesign

analysis = symdesign.analyze("aircraft")
print(analysis.problem.to_json()["source"])
print(analysis)

# Altitude and pitch have relative degree two, and there are no zeros. So each of them gets two
# eigenvalues, which make it a chain of lags: monotonic from rest, for any reference.

design = symdesign.design("aircraft", eigenvalues={"y1": [-1, -0.6], "y2": [-0.6], "y3": [-2, -1]})
print(dict(design.guarantees))
print(design.rounded().F[0].round(3))
print(design.initial_set)
design.simulate(samples=241).save("figures/aircraft.svg")

# ![Outputs and inputs](figures/aircraft.svg)
#
# A new set-point is safe from rest at the old one. It need not be in the middle of a manoeuvre.

print(design.initial_set.check(reference=[3, 0, 0], from_reference=[1, 1, 1]).inside)
print(design.initial_set.check([0, 0, 0, 3, 0]))
