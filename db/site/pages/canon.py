"""A canon by its labels, and its files. The first is the motif, and the second the entries."""

from ....catalogue.errors import InputError
from ....catalogue.rhythm import Rhythm
from ...records.rhythms import StoredRhythm
from ..request import Request
from ..response import Response, redirect
from .playing import is_varied, play_address, score_file, score_of, score_page


def canon_page(request: Request, label_a: str, label_b: str) -> Response:
    a, b = _sides(request, label_a, label_b)
    score = score_of(request, a.rhythm, b.rhythm)
    labels = {side.rhythm: side.label for side in (a, b) if request.stored(side.label)}

    def address(A: Rhythm, B: Rhythm, extension: str = "", **options: str) -> str:
        if A in labels and B in labels:
            return request.links.canon(labels[A], labels[B], extension, **options)
        return play_address(request, A, B, extension, **options)

    if is_varied(request) or {*labels.values()} != {label_a, label_b}:
        return redirect(address(score.A, score.B, **score.arrangement.as_text()))
    images = a.translation_classes * b.translation_classes
    return score_page(request, score, address, [a.label, b.label], images)


def canon_file(request: Request, label_a: str, label_b: str, extension: str) -> Response:
    a, b = _sides(request, label_a, label_b)
    score = score_of(request, a.rhythm, b.rhythm)
    return score_file(request, score, extension, f"{a.label}_{b.label}")


def _sides(request: Request, label_a: str, label_b: str) -> tuple[StoredRhythm, StoredRhythm]:
    a, b = request.affine_class(label_a), request.affine_class(label_b)
    if not a.family.tiles_with(b.family):
        raise InputError(
            f"{a.label} and {b.label} do not tile. A rhythm's page lists those that it tiles with."
        )
    return a, b
