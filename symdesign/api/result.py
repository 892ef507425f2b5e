"""What all results share."""

import html


class Result:
    """Prints as its summary at a prompt, and as preformatted text in a notebook.

    Subclasses are frozen dataclasses with `repr=False` that define `__str__`.
    """

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str | None:
        return f"<pre>{html.escape(str(self))}</pre>"
