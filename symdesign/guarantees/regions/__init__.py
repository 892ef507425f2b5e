"""The values of two symbols for which a symbolic design meets its goal.

`tiling` cuts a window into boxes, `verdicts` decides one box, `sums` bounds one error on a box, and
`boundary` lists the exact curves. See "Feasible regions" in docs/closed-forms.md.
"""
