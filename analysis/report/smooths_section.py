"""What a paper says of its penalised smooths."""

from analysis.basics.wording import listed
from analysis.exhibits.release.text import stated
from analysis.models.fit import Fit
from analysis.models.smooths import Smooth
from analysis.report.outline import Outline


def method_sentences(out: Outline, fit: Fit) -> list[str]:
    """For the model's description. Empty without a penalised smooth."""
    by_column: dict[str, Smooth] = {smooth.column: smooth for part in fit.parts.values() for smooth in part.smooths}
    if not by_column:
        return []
    view = out.view
    knots = listed(f"{len(smooth.basis.knots)} knots for {view.name(name)}" for name, smooth in by_column.items())
    if len(sizes := {len(smooth.basis.knots) for smooth in by_column.values()}) == 1:
        knots = f"{sizes.pop()} knots"
    sentences = [
        stated(f"A term written s() is a penalised cubic regression spline, with {knots}."),
        f"Its smoothness was estimated with the rest of the model, by marginal likelihood{out.cite('wood')}.",
    ]
    if cyclic := [view.name(name) for name, smooth in by_column.items() if smooth.basis.cyclic]:
        sentences.append(f"The ends of the curve were joined for {listed(cyclic)}.")
    if any(len(smooth.keys) > 1 for part in fit.parts.values() for smooth in part.smooths):
        sentences.append("Where it is crossed with a factor, each level has a curve and a smoothness of its own.")
    return sentences
