"""The bundled problems. Each names its source."""

from pathlib import Path

_FOLDER = Path(__file__).parent


def names() -> list[str]:
    return sorted(file.stem for file in _FOLDER.glob("*.toml"))


def path(name: str) -> Path | None:
    """The file of a bundled problem, or None if there is none of that name."""
    return _FOLDER / f"{name}.toml" if name in names() else None
