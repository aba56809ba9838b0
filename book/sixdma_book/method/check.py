"""The checks of chapter 6's exercises."""

import numpy as np

from sixdma_core.support.arrays import Real

from ..channel.check import covariance
from ..exercises import Answer, WrongError, attempt, compare, exercise
from ..placement.check import join
from ..rates.check import jensen_rates
from ..rotation.check import ascent_step, greedy_step
from ..surfaces.check import gain
from .study import Sizes

THREAD = gain, covariance, jensen_rates, greedy_step, ascent_step, join


@exercise("Try it on larger stations.")
def level_draws(answer: Answer) -> None:
    for b, n, k, paths_each in ((8, 4, 5, 3), (3, 2, 7, 4)):
        sizes = Sizes(b, n, k, k * paths_each)
        slips = {
            "That is the ratio upside down.": 1 / sizes.level_draws,
            "P counts the paths of all users together.": Sizes(b, n, k, paths_each).level_draws,
            "M counts the antennas of all surfaces together.": (
                Sizes(1, n, k, sizes.paths).level_draws
            ),
            "Those are the costs as printed. Use the two numbered equations.": (
                sizes.jensen(b, False) / sizes.one_draw(b, False)
            ),
            "Do not round it.": round(sizes.level_draws),
        }
        got = attempt(answer, b, n, k, paths_each)
        compare(got, sizes.level_draws, slips, otherwise="Compare each term with the equations.")


@exercise("Now try both.")
def cheaper(without_climb: object, coarse_grid: object, higher: object) -> None:
    surfaces, steps = 8, 20
    compare(
        without_climb,
        surfaces * 512,
        {"The greedy search tries the candidates once for each surface.": 512},
        otherwise="The first count is not that of the greedy search alone.",
    )
    compare(
        coarse_grid,
        surfaces * 32 + steps * (3 * surfaces + 1),
        {
            "The coarse grid is still followed by the climb.": surfaces * 32,
            "Each step also tries a step size.": surfaces * 32 + steps * 3 * surfaces,
        },
        otherwise="The second count is not that of the greedy search and the climb together.",
    )
    higher = str(higher).strip().lower()
    if higher == "without climb":
        raise WrongError("The counts are right. For the objective, run both and see.")
    if higher != "coarse grid":
        raise WrongError('The last answer must be "without climb" or "coarse grid".')


def _revisited(objective: Answer, u: Real, candidates: Real, beside: str = "others") -> Real:
    """Each surface chosen again: beside the "others", those "at the start", or "all" of them."""
    new = u.copy()
    for b in range(len(u)):
        rest = new if beside == "all" else np.delete(new if beside == "others" else u, b, axis=0)
        new[b] = max(candidates, key=lambda each: objective(np.vstack([rest, each])))
    return new


@exercise("One pass costs as many evaluations as the greedy search itself.")
def revisit(answer: Answer) -> None:
    rng = np.random.default_rng(6)
    targets = rng.normal(size=(5, 3))

    def objective(u: Real) -> float:
        """Like the real one, it rewards serving every target, and ignores the order."""
        nearness = np.exp(-((np.asarray(u)[:, None] - targets) ** 2).sum(axis=2))
        return float(np.log(nearness.sum(axis=0)).sum())

    for surfaces in (3, 4, 5):
        candidates = rng.normal(size=(30, 3))
        u = candidates[:surfaces].copy()
        slips = {
            "Nothing has moved. Do you return the new angles?": u,
            "Later surfaces must see the moves that earlier ones have just made.": (
                _revisited(objective, u, candidates, "at the start")
            ),
            "Take the surface out before you look for its replacement.": (
                _revisited(objective, u, candidates, "all")
            ),
        }
        compare(
            attempt(answer, objective, u, candidates),
            _revisited(objective, u, candidates),
            slips,
            otherwise="Some surface is not on the candidate that does best beside the others.",
        )
