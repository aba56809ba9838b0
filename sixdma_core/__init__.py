"""Six-dimensional movable antennas: the channel model, rates and optimisers of the 6DMA book.

The names exported here are the public interface. The modules behind them are there to be read.
"""

from sixdma_core.channel.responses import draw_channels
from sixdma_core.channel.scenario import Scenario, User
from sixdma_core.comparison.advice import Advice
from sixdma_core.comparison.advise import advise
from sixdma_core.comparison.race import Comparison, Score, compare
from sixdma_core.comparison.sweep import Sweep, sweep
from sixdma_core.estimation.estimate import estimate_scenario
from sixdma_core.estimation.pilots import simulate_pilots
from sixdma_core.estimation.training import training_designs
from sixdma_core.io.antennas import save_antennas
from sixdma_core.io.patterns import load_pattern
from sixdma_core.io.ray_tracers import from_deepmimo, from_sionna, place_in_sionna
from sixdma_core.io.saved import load_design, save_design, save_scenario
from sixdma_core.io.scenario_file import load_scenario
from sixdma_core.optimize import optimize
from sixdma_core.placement import place
from sixdma_core.placement.constraints import DoesNotFitError, faults
from sixdma_core.rates.ceiling import rate_ceiling
from sixdma_core.rates.equivalent import ConvergenceError, equivalent_rates
from sixdma_core.rates.ergodic import ergodic_rates, estimate_rates
from sixdma_core.rates.jensen import jensen_rates
from sixdma_core.rates.objective import fair_mean, geometric_mean, sum_log_rate
from sixdma_core.rates.scheduled import scheduled_rates
from sixdma_core.search.result import Result
from sixdma_core.support.moved import keep_old_addresses
from sixdma_core.surfaces.antenna import ElementPattern
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.hardware import Hardware
from sixdma_core.surfaces.station import Station

keep_old_addresses()

__all__ = [
    "Advice",
    "Comparison",
    "ConvergenceError",
    "Design",
    "DoesNotFitError",
    "ElementPattern",
    "Hardware",
    "Result",
    "Scenario",
    "Score",
    "Station",
    "Sweep",
    "User",
    "advise",
    "compare",
    "draw_channels",
    "equivalent_rates",
    "ergodic_rates",
    "estimate_rates",
    "estimate_scenario",
    "fair_mean",
    "faults",
    "from_deepmimo",
    "from_sionna",
    "geometric_mean",
    "jensen_rates",
    "load_design",
    "load_pattern",
    "load_scenario",
    "optimize",
    "place",
    "place_in_sionna",
    "rate_ceiling",
    "save_antennas",
    "save_design",
    "save_scenario",
    "scheduled_rates",
    "simulate_pilots",
    "sum_log_rate",
    "sweep",
    "training_designs",
]
