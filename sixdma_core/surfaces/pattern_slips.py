"""Warnings of a pattern that no antenna could have, or that faces the wrong way."""

from collections.abc import Callable

import numpy as np

from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.antenna import ElementPattern, is_own, pattern_name
from sixdma_core.surfaces.geometry import direction, direction_angles

#: A passive antenna's gain averages at most 0 dBi. Tables and models may pass that by this much;
#: and the standard element by the second, if its beam is widened at the same peak.
MARGIN_DB, WIDENED_MARGIN_DB = 1, 3.5
#: It faces away if its peak is beyond the first angle, and nothing within the second comes near it.
ASIDE_DEG, AHEAD_DEG, NEAR_DB = 45, 20, 3


def _too_much_gain(pattern: ElementPattern, gains_dbi: Real, ahead_dbi: float) -> str:
    """The likeliest cause."""
    if is_own(pattern) and 2 * ahead_dbi < gains_dbi.min() + gains_dbi.max():
        return "It is weak ahead, so losses were probably added to the peak; subtract them"
    if is_own(pattern) and -0.01 < gains_dbi.min() < 0.5:
        return "No value is negative, so linear gains were probably taken for dBi; take 10 log10"
    panel = "a whole panel's data sheet, whose beam is far narrower in elevation"
    field = "a field strength in dBV, or " * is_own(pattern)
    return f"The peak is probably {field}that of {panel}; give one element's gain in dBi"


def _slip(pattern: ElementPattern) -> str | None:
    azimuth, elevation = np.meshgrid(np.arange(-179.5, 180), np.arange(-89.5, 90))
    toward = direction(np.radians(azimuth), np.radians(elevation)).reshape(-1, 3)
    try:
        powers = pattern.amplitude(toward) ** 2
        mean_dbi = 10 * np.log10(np.average(powers, weights=np.cos(np.radians(elevation)).ravel()))
    except Exception:  # A pattern that fails says so where it is used.
        return None
    gains_dbi = 10 * np.log10(np.maximum(powers, 1e-30))
    ahead_dbi = gains_dbi[toward[:, 0] > np.cos(np.radians(AHEAD_DEG))].max()
    widened = not is_own(pattern) and pattern.peak_gain_dbi <= ElementPattern.peak_gain_dbi
    if mean_dbi > (WIDENED_MARGIN_DB if widened else MARGIN_DB):
        return (
            f"has more gain than an antenna can: {mean_dbi:+.1f} dBi on average over the sphere, "
            f"where the most is 0. {_too_much_gain(pattern, gains_dbi, ahead_dbi)}"
        )
    peak = toward[gains_dbi.argmax()]
    if peak[0] < np.cos(np.radians(ASIDE_DEG)) and ahead_dbi < gains_dbi.max() - NEAR_DB:
        axis, (around, up) = abs(peak).argmax(), np.degrees(direction_angles(peak))
        where = f"along {'−+'[int(peak[axis] > 0)]}{'xyz'[axis]}"
        if abs(peak[axis]) < 0.95:
            where = f"at azimuth {around:z.0f}° and elevation {up:z.0f}°"
        return (
            f"faces the wrong way: its main lobe lies {where}, but a surface faces along +x, "
            "where azimuth and elevation are 0; turn the pattern so that its lobe lies there"
        )
    return None


def check_pattern(
    pattern: ElementPattern, warn: Callable[[str], None] = checks.warn, again: bool = True
) -> None:
    """Warn of its slip, if it has one. Stations are copied often, and do not warn `again`."""
    checks.instance(pattern, ElementPattern)
    if type(pattern) is ElementPattern and pattern == ElementPattern():
        return
    if again or "_is_checked" not in vars(pattern):
        checks.settle(pattern, _is_checked=True)
        if slip := _slip(pattern):
            warn(f"the pattern {pattern_name(pattern) if is_own(pattern) else pattern} {slip}")
