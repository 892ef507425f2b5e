"""Running many small scripts in one Octave process, as the reference for the script reader."""

import shutil
import subprocess

import numpy as np
import pytest


def write_folder(folder, files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text + "\n")
    return folder


def in_octave(cases, names, folder):
    """Run main.m of each case, which maps file names to texts, in an empty workspace.

    The result for a case holds those of the named matrices that exist. It is None after an error.
    """
    if not shutil.which("octave"):
        pytest.skip("Octave is absent")
    show = "".join(
        f"try, printf('@@ {name} %d %d %s\\n', size({name}), sprintf('%.17g ', {name})); end\n"
        for name in names
    )
    driver = "".join(
        f"cd('{write_folder(folder / f'case{i}', files)}'); printf('@@ next\\n');\n"
        f"try, evalc('source(''main.m'')');\n{show}catch, printf('@@ error\\n'); end\n"
        "clear -all\n"
        for i, files in enumerate(cases)
    )
    (folder / "driver.m").write_text(driver)
    command = ["octave", "--no-gui", "--quiet", "--norc", "driver.m"]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    results = []
    for _, name, *words in (line.split() for line in output.splitlines() if line[:2] == "@@"):
        if name == "next":
            results.append({})
        elif name == "error":
            results[-1] = None
        else:
            shape = int(words[0]), int(words[1])
            results[-1][name] = np.array(words[2:], float).reshape(shape, order="F")
    return results
