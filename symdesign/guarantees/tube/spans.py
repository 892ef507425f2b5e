"""The interval in which a tube holds each error, for those who want to show the evidence."""

from symdesign.guarantees.tube.claims import checked_covers
from symdesign.model import Range, TubeDesign


def error_spans(design: TubeDesign) -> list[list[Range]]:
    """Per tube and output, a range that holds (y − r)/s for every plant that the tube covers."""
    found = []
    for cover in checked_covers(design) or ():
        rows = (
            [cover.span(vertex.errors.take_rows([k])) for vertex in cover.vertices]
            for k in range(design.problem.plant.p)
        )
        found.append([Range(min(x.low for x in own), max(x.high for x in own)) for own in rows])
    return found
