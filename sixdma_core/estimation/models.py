"""Finding out from the snapshots how the users are polarised."""

from collections.abc import Sequence

import numpy as np

from sixdma_core.estimation.fit import Fit, Recording
from sixdma_core.estimation.ghosts import PATIENCE, Listener, can_test
from sixdma_core.estimation.pursuit import pursue, threshold
from sixdma_core.estimation.sky import Sky
from sixdma_core.support.arrays import Complex, Real
from sixdma_core.support.ties import first_best
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station

#: The strongest users are asked, until one model leads decisively or so many have been.
MOST_ASKED = 8
#: Leads in log-likelihood: over the usual model to be chosen, and over all to end the asking.
CLEAR, DECISIVE = 5, 100
#: Paths leave no room for another model if they have no echo and this much evidence, and explain
#: so many times the power that they leave.
CONVINCING, MANY_TIMES = 1_000, 10
#: With fewer draws, ghosts can cover a wrong model's echoes unnoticed.
ENOUGH_DRAWS = 16
#: An unusual model pays this share again for the power that it leaves. So if none fits, as when
#: the calibration is lost, luck does not choose.
HANDICAP = 0.25


def _is_convincing(usual: Listener, others: list[Listener], user: int) -> bool:
    """Whether the usual model explains this user so well that no other needs a search."""
    fit = usual.preview(user)
    if user in usual.haunted or not can_test(fit):
        return False
    nothing = Fit(fit.recording, fit.directions[:0], fit.powers[:0])
    if nothing.misfit - fit.misfit < CONVINCING + MANY_TIMES * fit.unexplained:
        return False
    rivals = (Fit(other.recording(user), fit.directions, fit.powers) for other in others)
    return all(_cost(rival.refined(roughly=True)) > _cost(fit) + DECISIVE for rival in rivals)


def _cost(fit: Fit) -> float:
    """The misfit, plus the evidence that its paths had to bring."""
    return fit.misfit + threshold(fit.recording.sky) * len(fit.powers)


def _raced(recordings: list[Recording]) -> list[Fit]:
    """One user's fit in each model, all with as many waves, unless they need fewer.

    Ghosts would let a wrong model catch up in the end, so the race stops once the leader is done.
    """
    pursuits = [pursue(recording, hurry=lambda: True) for recording in recordings]
    fits, done = [next(pursuit) for pursuit in pursuits], [False for _ in pursuits]
    rank, (_, antennas, most_rank) = recordings[0].rank, recordings[0].roots.shape
    most_waves = max(2, min(rank + PATIENCE, 3 * antennas // 4))
    for waves in range(2, most_waves + 1, 2):
        for index, pursuit in enumerate(pursuits):
            while not done[index] and fits[index].waves < waves:
                if (fit := next(pursuit, None)) is None:
                    done[index] = True
                else:
                    fits[index] = fit
        # A full rank shows only that the draws or antennas ran out, not how many waves there are.
        all_found = rank < most_rank and waves >= rank
        if all_found or done[first_best([-_cost(fit) for fit in fits])]:
            break
    return fits


def likeliest_listener(station: Station, designs: Sequence[Design], snapshots: Complex) -> Listener:
    """A listener to snapshots (T, W, M, K), with the polarisation that explains them best."""
    slanted = any(station.slants_deg)
    models = ("vertical", None, "mixed") if slanted else (None, "vertical", "mixed")
    listeners = [Listener(Sky(station, designs, model), snapshots) for model in models]
    usual, *others = listeners
    powers = sum((np.abs(layout).astype(float) ** 2).sum(axis=(0, 1)) for layout in snapshots)
    asked = np.argsort(-np.log1p(powers).round(9), kind="stable")[:MOST_ASKED].tolist()
    if snapshots.shape[1] >= ENOUGH_DRAWS and _is_convincing(usual, others, asked[0]):
        return usual
    # Chance and paths too weak to find leave about this much unexplained in any model.
    harmless = 5 * np.sqrt(snapshots[..., 0].size)
    unusual = np.arange(len(listeners)) > 0
    costs: Real = CLEAR * unusual.astype(float)
    for user in asked:
        fits = _raced([listener.recording(user) for listener in listeners])
        costs += [_cost(fit) for fit in fits]
        costs += HANDICAP * unusual * [max(fit.unexplained - harmless, 0) for fit in fits]
        best, second = np.sort(costs)[:2]
        if second - best > DECISIVE:
            break
    return listeners[first_best(-costs)]
