"""The floating-point search for a static design. It proposes, and claims nothing.

`parametrisation` describes all designs of one layout by a row of numbers, `objective` gives each
row a cost, and `schedule` minimises that cost with the strategy in `evolution`. The terms of the
cost are in `penalties` (the shape of each output) and `performance` (margins, inputs and
disturbances). "What the search aims for" in docs/design.md describes them.

All but `parametrisation`, `preparation` and `schedule` need numpy alone, so that worker processes
start quickly.
"""
