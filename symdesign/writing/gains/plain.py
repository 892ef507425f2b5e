"""Gains as a MATLAB script, as JSON and as CSV."""

import json
import re

from symdesign.writing.gains.contents import Contents, Variable, aligned


def script(contents: Contents) -> str:
    """A script that sets the numbers and the three lists of names. The notes are comments."""
    blocks = ["\n".join(f"% {line}" for line in contents.notes)]
    blocks += map(_assignment, contents.variables + contents.systems)
    lines = [
        f"{key} = {json.dumps(value, separators=('; ', ''))};\n"
        for key, value in contents.settings.items()
    ]
    for key, names in contents.names.items():
        literals = ("'" + name.replace("'", "''") + "'" for name in names)
        lines.append(f"{key} = {{{'; '.join(literals)}}};\n")
    return "\n\n".join([*blocks, "".join(lines)])


def _assignment(variable: Variable) -> str:
    if variable.shape == "scalar":
        return f"{variable.name} = {variable.cells[0][0]};"
    rows = "".join(f"  {row}\n" for row in aligned(variable.cells, "  "))
    return f"{variable.name} = [\n{rows}];"


def json_text(contents: Contents) -> str:
    """One JSON object. The gains are numbers of any length, which `json` itself cannot write."""
    values = {
        key: json.dumps(value, indent=1 if key == "notes" else None)
        for key, value in contents.facts.items()
    }
    values |= {x.name: _json_value(x) for x in contents.variables + contents.systems}
    items = ",\n".join(f'"{key}": {text}' for key, text in values.items())
    return "{\n " + items.replace("\n", "\n ") + "\n}\n"


def _json_value(variable: Variable) -> str:
    if variable.shape == "scalar":
        return variable.cells[0][0]
    if variable.shape == "vector":
        return f"[{', '.join(x for (x,) in variable.cells)}]"
    return "[\n" + ",\n".join(f" [{row}]" for row in aligned(variable.cells, ", ")) + "\n]"


def sheet(contents: Contents) -> str:
    """A table in which a line of numbers starts with its matrix and its row, and others with #."""
    rows = [["#", text_cell(line)] for line in contents.notes]
    for variable in contents.variables:
        row_heading = "input" if variable.mode else "entry"
        rows.append(["# matrix", row_heading, *_headings(variable)])
        named = zip(variable.rows, variable.cells, strict=True)
        rows += [[variable.name, text_cell(name), *row] for name, row in named]
    return "".join(",".join(row) + "\n" for row in rows)


def _headings(variable: Variable) -> list[str]:
    return list(map(text_cell, variable.columns)) if variable.shape == "matrix" else ["value"]


def text_cell(text: str) -> str:
    """Text as a CSV cell that is never a formula, even where a line is split at semicolons."""
    guarded = re.sub(r"""(^|;)(?=[\s"]*[-+=@＝＋－＠])""", r"\1'", text)
    return '"' + guarded.replace('"', '""') + '"'
