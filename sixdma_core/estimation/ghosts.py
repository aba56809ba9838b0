"""Noticing that a station does not hear as its model says, before ghosts fill the estimate.

A calibration error bends each path's response. The bent part lies outside the model, but fades
with its path: it is an *echo*. Noise and paths not yet found fade on their own. Left alone, the
pursuit would cover the echoes with dozens of false paths.
"""

from collections import deque

from scipy.special import fdtri, gammainccinv

from sixdma_core.estimation.fit import Fit, Recording, decomposed
from sixdma_core.estimation.pursuit import pursue
from sixdma_core.estimation.sky import Sky
from sixdma_core.support.arrays import Complex, hermitian, inner

#: Roughly the chances that noise, and that missed paths, pass for an echo in one fit. The second
#: can be larger, since few paths are still missing when the verdict falls.
NOISE_CHANCE, PATH_CHANCE = 1e-7, 1e-4
#: The test follows one way of fading for so many draws. The other draws give the level to beat.
DRAWS_PER_FADING = 4
#: Waves beyond the snapshots' rank that a pursuit may spend on ridding itself of an echo. A side
#: lobe taken early leaves one for a while, and so do true paths that fade together. Stopping
#: sooner would also lose the weak true paths, whose turns the ghosts take.
PATIENCE = 8


def can_test(fit: Fit) -> bool:
    """Whether there are paths, and draws and antennas enough to show their echoes."""
    recording = fit.recording
    return recording.draws > 1 and 0 < fit.waves < recording.roots.shape[1]


def echo(fit: Fit) -> float:
    """The power outside the model that fades with its strongest paths, over what chance allows."""
    if not can_test(fit):
        return 0
    roots, draws = fit.recording.roots, fit.recording.draws
    layouts, antennas, _ = roots.shape
    followed = max(1, min(fit.waves, fit.recording.rank, draws // DRAWS_PER_FADING))
    inside = hermitian(fit.basis) @ roots
    outside, fading = roots - fit.basis @ inside, decomposed(inside)[2][:, :followed]
    along = outside @ hermitian(fading)
    apart = outside - along @ fading
    looks, other_looks = layouts * followed, layouts * (draws - followed)
    dimensions = antennas - fit.waves
    level = draws * inner(along, along).sum() / (looks * dimensions)
    other_level = draws * inner(apart, apart).sum() / (other_looks * dimensions)
    # Noise spreads over all the dimensions. Missed paths may lie in one, and so vary far more.
    from_noise = gammainccinv(looks * dimensions, NOISE_CHANCE) / (looks * dimensions)
    from_paths = fdtri(2 * looks, 2 * other_looks, 1 - PATH_CHANCE) * max(other_level - 1, 0)
    return float(level / (from_noise + from_paths))


def _too_many_paths(fit: Fit) -> bool:
    """Whether there are far more paths than dimensions: ghosts that have covered their echoes."""
    rank = fit.recording.rank
    return 2 * rank < fit.recording.roots.shape[2] and len(fit.powers) > 3 * rank + PATIENCE


class Listener:
    """Finds the users' paths in snapshots (T, W, M, K), and learns whether to trust the station.

    Attributes:
        haunted: The users so far whose paths have echoes. Calibration belongs to the station, so
            after the first of them every pursuit hurries.
    """

    def __init__(self, sky: Sky, snapshots: Complex) -> None:
        self.sky, self._snapshots = sky, snapshots
        self.haunted: set[int] = set()
        self._kept: dict[int, Fit] = {}

    def recording(self, user: int) -> Recording:
        """That user's snapshots."""
        return Recording.of(self.sky, self._snapshots[..., user])

    def preview(self, user: int) -> Fit:
        """`fit`, kept for when that user's turn comes."""
        self._kept[user] = self.fit(user)
        return self._kept[user]

    def fit(self, user: int) -> Fit:
        """That user's paths: for a haunted one, those of a short search."""
        if user in self._kept:
            return self._kept[user]
        recording = self.recording(user)
        suspects: list[Fit] = []
        for fit in pursue(recording, hurry=lambda: bool(suspects or self.haunted)):
            if fit.waves > recording.rank and echo(fit) >= 1:
                suspects.append(fit)
                if fit.waves >= recording.rank + PATIENCE:
                    break
        if echo(fit) >= 1 or _too_many_paths(fit):
            self.haunted.add(user)
        elif suspects and not self.haunted:
            # The echo went away, so there was no reason to hurry.
            return deque(pursue(recording), maxlen=1).pop()
        return fit
