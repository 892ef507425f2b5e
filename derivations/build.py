"""Turn each script here into its page: python derivations/build.py [NAME ...]

Comments that begin a line become the prose. The code between them is shown with what it prints.
"""

import contextlib
import io
import itertools
import sys
from pathlib import Path

FOLDER = Path(__file__).parent


def scripts(folder=FOLDER):
    return sorted(path for path in folder.glob("*.py") if path.name != "build.py")


def page(script):
    """Runs the script in its own folder, where it also saves its figures."""
    blocks, namespace = [f"<!-- Generated from {script.name} by build.py. -->"], {}
    lines = script.read_text("utf-8").splitlines()
    for is_prose, group in itertools.groupby(lines, lambda line: line.startswith("#")):
        text = "\n".join(line[2:] if is_prose else line for line in group).strip()
        if is_prose:
            blocks.append(text)
        elif text:
            with contextlib.chdir(script.parent), contextlib.redirect_stdout(io.StringIO()) as out:
                exec(compile(text, str(script), "exec"), namespace)
            blocks.append(f"```python\n{text}\n```")
            blocks += [f"```text\n{out.getvalue()}```"] if out.getvalue() else []
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    for script in scripts():
        if script.stem in sys.argv[1:] or not sys.argv[1:]:
            script.with_suffix(".md").write_text(page(script), "utf-8")
