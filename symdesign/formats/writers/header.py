"""Gains as a header for C99 and C++, with functions that compute u."""

import re
from string import Template

from symdesign.formats.writers.contents import Contents, Variable, aligned

_FRAME = Template("""\
/*
$notes
 */
#ifndef ${NAME}_SYMDESIGN_H
#define ${NAME}_SYMDESIGN_H

#define ${NAME}_MODES $modes
#define ${NAME}_STATES $n
#define ${NAME}_INPUTS $m
#define ${NAME}_OUTPUTS $p

typedef $real ${name}_real;

$arrays

/* u = F x + G in a mode counted from 1. u must not overlap x.
 * Returns 0, or -1 and leaves u alone if there is no such mode. */
static inline int ${name}_control(int mode, const ${name}_real x[], ${name}_real u[])
{
    static const ${name}_real (*const F[])[${NAME}_STATES] = {$F};
    static const ${name}_real *const G[] = {$G};
    if (mode < 1 || mode > ${NAME}_MODES)
        return -1;
    for (int i = 0; i < ${NAME}_INPUTS; i++) {
        u[i] = G[mode - 1][i];
        for (int j = 0; j < ${NAME}_STATES; j++)
            u[i] += F[mode - 1][i][j] * x[j];
    }
    return 0;
}
$tracking
#endif
""")

_TRACKING = Template("""
/* The same for u = F x + Kr r, with any reference r. u must not overlap r either. */
static inline int ${name}_track(
    int mode, const ${name}_real x[], const ${name}_real r[], ${name}_real u[])
{
    static const ${name}_real (*const F[])[${NAME}_STATES] = {$F};
    static const ${name}_real (*const Kr[])[${NAME}_OUTPUTS] = {$Kr};
    if (mode < 1 || mode > ${NAME}_MODES)
        return -1;
    for (int i = 0; i < ${NAME}_INPUTS; i++) {
        u[i] = 0;
        for (int j = 0; j < ${NAME}_OUTPUTS; j++)
            u[i] += Kr[mode - 1][i][j] * r[j];
        for (int j = 0; j < ${NAME}_STATES; j++)
            u[i] += F[mode - 1][i][j] * x[j];
    }
    return 0;
}
""")


def header(contents: Contents) -> str:
    """Every name begins with the file's, so that one program can include several headers."""
    plant, name, variables = contents.problem.plant, _identifier(contents.stem), contents.variables
    words = {
        "name": name,
        "NAME": name.upper(),
        "real": "float" if contents.is_single else "double",
        "notes": "\n".join(f" * {_comment(line)}" for line in contents.notes),
        "arrays": "\n\n".join(_array(name, x, contents.is_single) for x in variables),
    }
    for letter in ("F", "G", "Kr"):
        words[letter] = ", ".join(f"{name}_{x.name}" for x in variables if x.letter == letter)
    words["tracking"] = _TRACKING.substitute(words) if words["Kr"] else ""
    return _FRAME.substitute(words, modes=len(plant.modes), n=plant.n, m=plant.m, p=plant.p)


def _identifier(stem: str) -> str:
    name = "_".join(re.findall("[A-Za-z0-9]+", stem))
    return name if name[:1].isalpha() else f"gains_{name}".rstrip("_")


def _comment(line: str) -> str:
    """With no pair that opens or closes a comment, no trigraph, and no backslash at its end."""
    spaced = re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", line).rstrip()
    return spaced + "." * spaced.endswith("\\")


def _array(name: str, variable: Variable, is_single: bool) -> str:
    cells = [[_literal(x, is_single) for x in row] for row in variable.cells]
    rows, size = aligned(cells, ", "), f"[{len(cells)}]"
    if variable.letter != "G":
        rows, size = [f"{{{row}}}" for row in rows], f"{size}[{len(cells[0])}]"
    body = "".join(f"    {row},\n" for row in rows)
    return f"static const {name}_real {name}_{variable.name}{size} = {{\n{body}}};"


def _literal(decimal: str, is_single: bool) -> str:
    return decimal + ".0" * decimal.lstrip("-").isdigit() + "f" * is_single
