"""PAA: the three sectors, with antennas that a particle swarm moves for each channel draw."""

from dataclasses import replace

import numpy as np

from sixdma_core.baselines.sectors import Sectors, sector_samples, three_sectors
from sixdma_core.channel import crowd
from sixdma_core.channel.responses import design_matrix, draw_fading, steering_vectors, sum_paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.links import link_of
from sixdma_core.rates.objective import objective_slopes
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real, batches
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.support.ties import TIE, first_best
from sixdma_core.surfaces.polarisation import Coupling

PARTICLES, ITERATIONS = 20, 60
INERTIA, PULL = 0.5, 1.5
WEIGHT_DRAWS = 500
#: The swarm looks its phases up, to the nearest of so many in a turn; the winners are rescored.
#: That is as quick as single precision, whose errors would steer it differently on each processor.
PHASES = 2**12
_PHASORS = np.exp(2j * np.pi * np.arange(PHASES) / PHASES)


class Swarm:
    """One swarm for each of W draws, all moving together. Layouts are (W, particles, 3, n, 2).

    Args:
        scenario: The site.
        sectors: The panels, and the fixed layout that each swarm's first particle starts from.
        fading: (W, P).
        weights: (K,) a layout's fitness is Σ_k weight_k · rate_k.
    """

    def __init__(
        self, scenario: Scenario, sectors: Sectors, fading: Complex, weights: Real
    ) -> None:
        self._sectors, self._weights, paths = sectors, weights, scenario.paths
        station, self._link = scenario.station, link_of(scenario)
        self._powers_dbm = paths.user_powers_dbm
        self._spacing = station.wavelength_m / 2
        directions, fields, which = paths.distinct()
        self._shares = None
        if fields is not None:
            slants_deg = np.resize(station.slants_deg, sectors.layout.shape[1])
            self._shares = Coupling(slants_deg, sectors.rotations, directions, fields).shares
        in_plane = directions @ sectors.rotations[:, :, 1:]
        self._waves = -PHASES / station.wavelength_m * in_plane.swapaxes(1, 2)
        # What each panel's centre hears of each user from each direction.
        heard = np.zeros((len(directions), len(weights), len(fading), 3), complex)
        gains = station.pattern.amplitude(paths.directions @ sectors.rotations)
        phases = steering_vectors(station, sectors.centres, paths.directions)
        arrivals = gains * np.sqrt(paths.snrs) * phases * fading[:, None]
        np.add.at(heard, (which, paths.owners), arrivals.transpose(2, 0, 1))
        self._heard = np.ascontiguousarray(heard.transpose(2, 3, 0, 1))

    def _fitness(self, layouts: Real) -> Real:
        draws, particles, _, each, _ = layouts.shape
        phases = layouts.swapaxes(1, 2).reshape(draws, 3, -1, 2) @ self._waves
        responses = _PHASORS.take(np.rint(phases).astype(int) & (PHASES - 1))
        if self._shares is not None:
            responses.reshape(draws, 3, particles, each, -1)[...] *= self._shares[:, None]
        channels = (responses @ self._heard).reshape(draws, 3, particles, each, -1).swapaxes(1, 2)
        channels = channels.reshape(draws, particles, 3 * each, -1)
        return self._link.rates(channels, self._powers_dbm) @ self._weights

    def _scattered(self, particles: int, rng: np.random.Generator) -> Real:
        """The fixed layout, then random ones on a lattice at λ/2, which keeps their spacing."""
        edge, each = self._sectors.edge, self._sectors.layout.shape[1]
        ticks = np.linspace(-edge / 2, edge / 2, round(edge / self._spacing) + 1)
        lattice = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
        order = rng.random((len(self._heard), particles, 3, len(lattice))).argsort(axis=-1)
        layouts = lattice[order[..., :each]]
        layouts[:, 0] = self._sectors.layout
        return layouts

    def _spaced(self, wanted: Real, before: Real) -> Real:
        """`wanted`, except that an antenna stays put where its move would crowd another."""
        old = before.reshape(-1, *before.shape[-2:]) @ [1, 1j]
        new = wanted.reshape(-1, *before.shape[-2:]) @ [1, 1j]
        # Antennas move one after another, so each step leaves every pair far enough apart.
        for n in range(old.shape[1]):
            apart = np.abs(old - new[:, n, None]) >= self._spacing * (1 - 1e-12)
            apart[:, n] = True
            old[:, n] = np.where(apart.all(axis=1), new[:, n], old[:, n])
        return old.view(float).reshape(before.shape)

    def search(self, particles: int, iterations: int, rng: np.random.Generator) -> Real:
        """(W, 3, n, 2) the best layout found for each draw."""
        layouts = self._scattered(particles, rng)
        velocity = self._spacing * rng.standard_normal(layouts.shape)
        best, best_fitness = layouts.copy(), self._fitness(layouts)
        draws, limit = np.arange(len(layouts)), self._sectors.edge / 2
        for _ in range(iterations):
            leader = best[draws, first_best(best_fitness), None]
            own, social = PULL * rng.random((2, *layouts.shape))
            velocity = INERTIA * velocity + own * (best - layouts) + social * (leader - layouts)
            layouts = self._spaced(np.clip(layouts + velocity, -limit, limit), layouts)
            fitness = self._fitness(layouts)
            better = fitness > best_fitness + TIE
            best[better], best_fitness[better] = layouts[better], fitness[better]
        return best[draws, first_best(best_fitness)]


def check_swarm(
    scenario: Scenario, particles: int = PARTICLES, sectors: Sectors | None = None
) -> int:
    """Refuse a site that the swarm cannot serve. It returns the array entries for each draw."""
    crowd.refuse(scenario, "PAA")
    sectors, paths = sectors or three_sectors(scenario.station), scenario.paths
    users, antennas = len(paths.counts), sectors.layout.size // 2
    entries_each = len(paths.snrs) * max(particles * antennas, 3 * users)
    channels = particles * users * (5 * antennas + 3 * min(antennas, users))
    channels += 0 if scenario.link == "uplink" else 5 * particles * users**2
    shares = 0 if paths.fields is None else antennas * len(paths.snrs)
    checks.memory("the particle swarm", 2 * entries_each + shares + channels)
    return entries_each


def paa_rate_samples(
    scenario: Scenario,
    draws: int,
    seed: int,
    particles: int = PARTICLES,
    iterations: int = ITERATIONS,
    sectors: Sectors | None = None,
    fairness: float = 1,
) -> Real:
    """(draws, K) rates in bit/s/Hz, on the draws that score every other scheme for this seed.

    Each draw maximises Σ w_k r_k, with w the objective's slopes at the fixed sectors' ergodic
    rates r̄: 1/r̄_k for the sum log-rate. The panels are those of "fpa", unless `sectors` are given.
    """
    sectors, paths = sectors or three_sectors(scenario.station), scenario.paths
    entries_each = check_swarm(scenario, particles, sectors)
    checks.memory("keeping every draw's rates", 2 * entries_each + draws * len(paths.counts))
    training = sector_samples(scenario, sectors, WEIGHT_DRAWS, stream(seed, Purpose.TRAINING))
    weights = objective_slopes(training.mean(axis=0), fairness)
    scoring, rng = stream(seed, Purpose.SCORING), stream(seed, Purpose.SWARM)
    rates, link = [], link_of(scenario)
    for batch in batches(draws, entries_each):
        fading = draw_fading(paths, batch.stop - batch.start, scoring)
        layouts = Swarm(scenario, sectors, fading, weights).search(particles, iterations, rng)
        for layout, draw in zip(layouts, fading, strict=True):
            matrix = design_matrix(scenario, replace(sectors, layout=layout).design)
            channel = sum_paths(matrix, paths, draw[None])
            rates.append(link.rates(channel[0], paths.user_powers_dbm))
    return np.array(rates)
