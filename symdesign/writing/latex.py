"""Pieces of LaTeX that compile under plain pdflatex and stay within the margins.

The output is ASCII. `escape` and `symbol` take plain text; every other function takes LaTeX.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from symdesign.exact import Rational

LINE = 88
"""How many digits fit on a line of `document`, with room to spare."""

_ROWS = 18
"""How many rows of fractions fit on a page."""

_PARAGRAPH = 20_000
"""TeX holds a paragraph in a memory of fixed size, so a formula is cut after so many characters."""

_GREEK = dict(
    zip(
        "αβγδεϵζηθϑικλμµνξπρστυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda "
            "mu mu nu xi pi rho sigma tau upsilon varphi phi chi psi omega "
            "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
        ),
        strict=True,
    )
)
_SIGNS = {
    **{letter: "\\" + name for letter, name in _GREEK.items()},
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "≠": r"\ne",
    "→": r"\to",
    "∞": r"\infty",
    "°": r"{}^\circ",
    "′": "{}'",
    "⁺": "{}^+",
    "⁻": "{}^-",
    "ᵀ": "{}^T",
    "∈": r"\in",
    "∩": r"\cap",
    "√": r"\surd",
    **{sign: f"{{}}^{digit}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: f"{{}}_{digit}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_CHARACTERS = {
    **{sign: rf"\ensuremath{{{code}}}" for sign, code in _SIGNS.items()},
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # a command before them would take them for its own
    **{sign: sign + "{}" for sign in "-,'"},  # no ligatures
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\`{}",
    '"': r"\texttt{\char34}",
    "‘": "`{}",
    "’": "'{}",
    "“": "``{}",
    "”": "''{}",
    "–": "--{}",
    "—": "---{}",
    "…": r"\dots{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "ı": r"\i{}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def escape(text: str) -> str:
    """Any text, as text on one line. A character that pdflatex lacks becomes its code point."""
    pieces = list(map(_character, unicodedata.normalize("NFC", text)))
    return "%\n".join("".join(pieces[i : i + 200]) for i in range(0, len(pieces), 200))


def _character(character: str) -> str:
    """LaTeX for one character: a known sign, an accented letter, or else its code point."""
    if character in _CHARACTERS:
        return _CHARACTERS[character]
    if not character.isprintable():
        return " "
    if character.isascii():
        return character
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def symbol(name: str) -> str:
    """A name as mathematics: beta and β are Greek, and k1 and k_s have an index."""
    parts = re.fullmatch(r"([A-Za-z]+|[^\W\d_])(?:_([A-Za-z0-9]+)|([0-9]+))?", name)
    if parts is None or not (parts[1].isascii() or parts[1] in _GREEK):
        return rf"\text{{{escape(name)}}}"
    stem, index = str(_GREEK.get(parts[1], parts[1])), parts[2] or parts[3]
    if stem in _GREEK.values():
        stem = "\\" + stem
    elif len(stem) > 1:
        stem = rf"\mathit{{{stem}}}"
    return f"{stem}_{{{index}}}" if index else stem


def number(value: Rational) -> str:
    """An exact number as mathematics: an integer, or a fraction."""
    sign, top, bottom = "-" * (value < 0), str(abs(value.p)), str(value.q)
    return sign + (top if value.q == 1 else fraction(top, bottom))


def fraction(top: str, bottom: str) -> str:
    """A fraction: stacked if it fits a line, else with a slash, where `formula` can break it."""
    if max(width(top), width(bottom)) <= LINE - 12:
        return rf"\frac{{{top}}}{{{bottom}}}"
    parts = (x if x.isdigit() else rf"\bigl({x}\bigr)" for x in (top, bottom))
    return r"\mathbin{\big/}".join(parts)  # MathJax 3 has no \allowbreak


def width(math: str) -> float:
    """An estimate of how wide the mathematics is when typeset, in widths of a digit."""
    plain = re.sub(r"_\{\w\}(?=\^)", "", math)  # an index stands below the power
    plain = re.sub(r"[_^]\{([^{}]*)\}", r"\1", plain)
    plain = re.sub(r"\\(?:mathit|text)\{([^{}]*)\}", r"\1", plain)
    plain = re.sub(r"\\(?!frac)[A-Za-z]+", "x", plain).replace(" ", "")
    plain = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda x: max(x[1], x[2], key=len), plain)
    return sum(1 + 1.5 * (x in "+-") + 0.2 * x.isalpha() + 0.5 * (x in "mwMW") for x in plain)


def formula(math: str) -> str:
    """Mathematics of any length, broken across lines and pages after a sign or inside a number."""
    pieces = re.split(r"(?<= [-+]) ", re.sub(f"[0-9]{{{LINE - 11},}}", _breakable, math))
    lines, size, depth = [], 0, 0
    for piece in pieces:
        if size > _PARAGRAPH and depth == 0:
            lines.append(r"{}$\par\hangindent2em\hangafter0\noindent$\displaystyle")
            size = 0
        lines.append(piece)
        size, depth = size + len(piece), depth + piece.count("{") - piece.count("}")
    return _display("\n".join(lines))


def _display(math: str) -> str:
    layout = r"\par\smallskip\raggedright\lineskip4pt\hangindent2em\noindent"
    return f"{{{layout}$\\displaystyle {math}$\\par\\smallskip}}"


def _breakable(digits: re.Match[str]) -> str:
    return "\\allowbreak\n".join(re.findall(".{1,10}", digits[0]))


def array(cells: Iterable[Sequence[str]]) -> str:
    """A matrix in brackets, as mathematics, whatever its width."""
    rows = list(cells)
    has_fractions = any(r"\frac" in x for row in rows for x in row)
    lines = (" & ".join(x.replace(r"\frac", r"\dfrac") for x in row) for row in rows)
    body = ("\\\\[2.7ex]\n" if has_fractions else "\\\\\n").join(lines)
    return f"\\left[\\begin{{array}}{{{'c' * len(rows[0])}}}\n{body}\n\\end{{array}}\\right]"


def matrix(name: str, cells: Sequence[Sequence[str]]) -> str:
    """`name` = a matrix: whole if it fits, else in blocks, else by its non-zero entries."""
    if not cells or not cells[0]:
        return formula(rf"{name}\text{{ is empty.}}")
    widths = [max(map(width, column)) + 2 for column in zip(*cells, strict=True)]
    room = LINE - 6 - width(name)
    if max(widths) > room - 10:
        entries = ((i, j, x) for i, row in enumerate(cells, 1) for j, x in enumerate(row, 1))
        lines = [formula(f"{name}[{i}, {j}] = {x}") for i, j, x in entries if x != "0"]
        if len(lines) < len(cells) * len(widths):
            lines.append(formula(rf"\text{{All other entries of }}{name}\text{{ are zero.}}"))
        return "\n".join(lines)
    if sum(widths) <= room and len(cells) <= _ROWS:
        return _display(f"{name} = {array(cells)}")
    blocks = []
    for columns in _groups(widths, room - 10):
        for top in range(0, len(cells), _ROWS):
            rows = range(top, min(top + _ROWS, len(cells)))
            block = array([cells[i][j] for j in columns] for i in rows)
            blocks.append(_display(f"{name}[{_span(rows)}, {_span(columns)}] = {block}"))
    return "\n".join(blocks)


def _groups(widths: Sequence[float], room: float) -> Iterator[range]:
    """Runs of neighbouring columns, each as long as fits the room."""
    start = 0
    for end in range(1, len(widths) + 1):
        if end == len(widths) or sum(widths[start : end + 1]) > room:
            yield range(start, end)
            start = end


def _span(indices: range) -> str:
    """The indices counted from 1, as in 3:7."""
    return f"{indices[0] + 1}{{:}}{indices[-1] + 1}" if len(indices) > 1 else str(indices[0] + 1)


def document(title: str, blocks: Iterable[str], packages: Iterable[str] = ()) -> str:
    """A whole file, with a paragraph per block."""
    preamble = [
        r"\documentclass{article}",
        r"\usepackage[a4paper,margin=2cm]{geometry}",
        r"\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}",
        *(rf"\usepackage{{{package}}}" for package in ("amsmath", *packages)),
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{0.6ex}\sloppy\raggedbottom",
        r"\begin{document}",
        rf"{{\raggedright\LARGE {title}\par}}\medskip",
    ]
    return "\n\n".join(["\n".join(preamble), *blocks, "\\end{document}\n"])
