"""A controller as a header for C99 and C++. The C itself is in `templates/`."""

import re

from symdesign.exact import Matrix
from symdesign.exact.rational import to_float
from symdesign.model.gains import rounded_to
from symdesign.writing.gains.contents import Contents, Variable, aligned


def header(contents: Contents) -> str:
    """The gains as arrays, with functions that run the controller.

    Every name begins with the file's, so that one program can include several headers.
    """
    import jinja2

    problem, controller = contents.design.problem, contents.controller
    name, variables = _identifier(contents.stem), contents.variables + _helpers(contents)
    per_mode: dict[str, list[str]] = {}
    for variable in variables:
        per_mode.setdefault(variable.letter, []).append(f"{name}_{variable.name}")
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template("frame.h.jinja").render(
        name=name,
        NAME=name.upper(),
        real="float" if contents.is_single else "double",
        notes=map(_comment, contents.notes),
        plant=contents.plant,
        kind=controller.kind,
        sample_time=contents.plant.dt and to_float(contents.plant.dt),
        has_feedthrough=any(not x.D.is_zero() for own in problem.plants.corners for x in own),
        definitions=[_definition(name, x, contents.is_single) for x in variables],
        per_mode={letter: "{" + ", ".join(names) + "}" for letter, names in per_mode.items()},
    )


def _helpers(contents: Contents) -> list[Variable]:
    """What the functions of a controller with a state need beside its gains.

    These are the problem's set-point, and a left inverse of each Ki for a start without a bump.
    """
    controller, (_, u, y) = contents.controller, contents.names.values()
    if not controller.order:
        return []

    def short(matrix: Matrix) -> Matrix:
        return matrix.map(lambda x: rounded_to(x, "single" if contents.is_single else "double"))

    reference = short(Matrix.column(contents.design.problem.reference))
    inverses = (short(Ki.pseudo_inverse()) for Ki in controller.Ki)
    return [
        Variable("reference", None, reference, y, shape="vector"),
        *(Variable("Ki_inverse", q, matrix, y, u) for q, matrix in enumerate(inverses, 1)),
    ]


def _identifier(stem: str) -> str:
    """The file's name as a C identifier."""
    name = "_".join(re.findall("[A-Za-z0-9]+", stem))
    return name if name[:1].isalpha() else f"gains_{name}".rstrip("_")


def _comment(line: str) -> str:
    """Text with no pair that opens or closes a comment, no trigraph, and no final backslash."""
    spaced = re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", line).rstrip()
    return spaced + "." * spaced.endswith("\\")


def _definition(name: str, variable: Variable, is_single: bool) -> str:
    """A variable as a constant of the header's own floating type."""
    cells = [[_literal(x, is_single) for x in row] for row in variable.cells]
    declared = f"static const {name}_real {name}_{variable.name}"
    if variable.shape == "scalar":
        return f"{declared} = {cells[0][0]};"
    rows, size = aligned(cells, ", "), f"[{len(cells)}]"
    if variable.shape == "matrix":
        rows, size = [f"{{{row}}}" for row in rows], f"{size}[{len(cells[0])}]"
    body = "".join(f"    {row},\n" for row in rows)
    return f"{declared}{size} = {{\n{body}}};"


def _literal(decimal: str, is_single: bool) -> str:
    return decimal + ".0" * decimal.lstrip("-").isdigit() + "f" * is_single
