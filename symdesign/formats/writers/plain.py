"""Gains as a MATLAB script, as JSON and as CSV."""

import json
import re

from symdesign.formats.writers.contents import Contents, Variable, aligned


def script(contents: Contents) -> str:
    """It sets the gains and the three lists of names, and nothing else."""
    blocks = ["\n".join(f"% {line}" for line in contents.notes)]
    for variable in contents.variables:
        rows = "".join(f"  {row}\n" for row in aligned(variable.cells, "  "))
        blocks.append(f"{variable.name} = [\n{rows}];")
    lists = []
    for key, names in contents.names.items():
        literals = ("'" + name.replace("'", "''") + "'" for name in names)
        lists.append(f"{key} = {{{'; '.join(literals)}}};\n")
    return "\n\n".join([*blocks, "".join(lists)])


def json_text(contents: Contents) -> str:
    """The gains are JSON numbers of any length, which `json` cannot write. G is flat."""
    values = {
        key: json.dumps(value, indent=1 if key == "notes" else None)
        for key, value in contents.facts.items()
    }
    values |= {variable.name: _json_array(variable) for variable in contents.variables}
    items = ",\n".join(f'"{key}": {text}' for key, text in values.items())
    return "{\n " + items.replace("\n", "\n ") + "\n}\n"


def _json_array(variable: Variable) -> str:
    if variable.letter == "G":
        return f"[{', '.join(x for (x,) in variable.cells)}]"
    return "[\n" + ",\n".join(f" [{row}]" for row in aligned(variable.cells, ", ")) + "\n]"


def sheet(contents: Contents) -> str:
    """Each line of numbers starts with its matrix and its input. All others start with #."""
    states, inputs, outputs = (list(map(text_cell, names)) for names in contents.names.values())
    headings = {"F": states, "G": ["value"], "Kr": outputs}
    rows = [["#", text_cell(line)] for line in contents.notes]
    for variable in contents.variables:
        rows.append(["# matrix", "input", *headings[variable.letter]])
        rows += [[variable.name, u, *row] for u, row in zip(inputs, variable.cells, strict=True)]
    return "".join(",".join(row) + "\n" for row in rows)


def text_cell(text: str) -> str:
    """Never a formula, even where a spreadsheet splits the line at semicolons."""
    guarded = re.sub(r"""(^|;)(?=[\s"]*[-+=@＝＋－＠])""", r"\1'", text)
    return '"' + guarded.replace('"', '""') + '"'
