"""The checks of chapter 5's exercises."""

from typing import NamedTuple

import numpy as np

from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.geometry import turned

from ..exercises import Answer, WrongError, attempt, compare, exercise, numbers
from ..thread import strand
from . import study

#: Far above rounding, and far below any slip, for discs whose radius is of the order of 1.
TOLERANCE = 1e-7


class Case(NamedTuple):
    """The arguments of one join."""

    q: Real
    n: Real
    nu: Real
    delta: float


def _same(a: Real, b: Real) -> bool:
    return np.allclose(a, b, rtol=0, atol=TOLERANCE)


def _allowed_steps(case: Case, newcomer: Real) -> list[study.Step]:
    """Every step that the rules allow, with each e that could have led to this newcomer."""
    twins = study.twins_of(case.n, case.nu)
    if not twins.any():
        return study.possible_steps(*case)
    # The guess and the tangent point both lie along e from the touched twin.
    offsets = newcomer - case.q[twins]
    offsets -= np.outer(offsets @ case.nu, case.nu)
    directions = [each / length for each in offsets if (length := np.linalg.norm(each))]
    return [step for e in directions for step in study.possible_steps(*case, e)]


def _fault_of_step(case: Case, got: Real, step: study.Step) -> str | None:
    """The slip, if `got` has followed this step as far as the guess or the tangent point."""
    if _same(got, step.with_guess):
        if np.sum(case.n * (step.guess - case.q), axis=1).max() > TOLERANCE:
            return "You take a guess whose very centre is blocked. Do you ever shift?"
        return "You take a guess whose centre passes, but whose rim does not. Test the whole disc."
    if _same(got, step.with_shift):
        return (
            "You shift although the guess passes. Check the sign in Eq. (5.6), and allow for "
            "rounding in the test: against the touched disc it gives zero."
        )
    if _same(got[-1], step.guess) and not step.blocked:
        return "The newcomer rightly takes the guess, but then no placed disc should move."
    if _same(got[-1], step.guess + 2 * case.delta * step.outward[step.touched]):
        return "Your guess is on the wrong side of the tangent point. Check the sign in Eq. (5.6)."
    if _same(got[-1], step.tangent_point) and step.blocked:
        misplaced = np.abs(got - step.with_shift).max(axis=1)[:-1] > TOLERANCE
        if (study.sines_to(case.n, case.nu)[misplaced] < study.ROUNDING).all():
            return "In a shift, a twin or an opposite disc ends up in the wrong place. See its o."
        return "The newcomer is right, but the placed discs do not shift as in Eq. (5.8)."
    return None


def _fault(case: Case, got: Real, steps: list[study.Step]) -> str:
    """What is wrong with centres that match none of the allowed steps."""
    twins = study.twins_of(case.n, case.nu)
    gaps = np.linalg.norm(got[:-1][twins] - got[-1], axis=1)
    if any(_same(np.roll(got, -1, axis=0), step.after) for step in steps):
        return "The newcomer should be the last row, not the first."
    if (np.abs((got[-1] - case.q[twins]) @ case.nu) > TOLERANCE).any():
        return (
            "A newcomer is not in its twins' plane. Do you spot them, and is e in that plane? "
            "Does t count among all the placed discs, and not just the twins?"
        )
    if (gaps < 2 * case.delta - TOLERANCE).any():
        return (
            "Two twins lie on top of each other, wholly or in part. Is e a unit vector, is t the "
            "twin furthest along it, and do the twins' o point the right way?"
        )
    for step in steps:
        if fault := _fault_of_step(case, got, step):
            return fault
    if twins.any():
        return "A twin is neither at the guess nor at the tangent point, for any unit vector e."
    sines = study.sines_to(case.n, case.nu)
    if sines.min() < study.ROUNDING:
        return "It goes wrong when a placed disc faces the other way. Such a disc is no twin."
    if sines.min() < 1e-3:
        return "It goes wrong for normals that are close, but whose sine is above 1e-9."
    return "With no twins, the newcomer is at neither the guess nor the tangent point of Eq. (5.4)."


def _judged(answer: Answer, case: Case) -> Real:
    """The reader's centres for one join, if they are right."""
    result = attempt(answer, *case)
    parallel = study.sines_to(case.n, case.nu).min() < study.ROUNDING
    try:
        got = numbers(result, (len(case.q) + 1, 3))
    except WrongError as fault:
        if parallel and "NaN" in str(fault):
            raise WrongError(
                "You get NaN or infinity for twins or opposite normals. Their sine is zero, so do "
                "not divide by it. And can your e be found for a normal along any axis?"
            ) from None
        raise
    if not isinstance(result, np.ndarray):
        raise WrongError("Return an array, not a list: the next join does arithmetic with it.")
    steps = _allowed_steps(case, got[-1])
    if not any(_same(got, step.after) for step in steps):
        raise WrongError(_fault(case, got, steps))
    return got


def _plain_cases() -> list[Case]:
    """Joins with no twins: guesses that pass, then blocked centres, then blocked rims.

    In that order, a function that never shifts fails before one that tests only the centre.
    """
    ranked = []
    for normals in study.random_rotations(6, 6)[..., 0]:
        for b, step in enumerate(study.steps_of(normals, 0.7), 1):
            centre_passes = np.sum(normals[:b] * (step.guess - step.before), axis=1).max() < 0
            case = Case(step.before, normals[:b], normals[b], 0.7)
            ranked.append(((step.blocked, step.blocked and centre_passes), case))
    return [case for _, case in sorted(ranked, key=lambda each: each[0])]


def _sequences() -> list[Real]:
    """Normals (B, 3) in the order of joining: twins first, then opposites, then mixtures."""
    rotations = study.random_rotations(12, 3)
    kinds, rng = rotations[..., 0], np.random.default_rng(0)
    a, b, _ = kinds[0]
    almost_a = turned(rotations[0, :1], 1e-4 * rotations[0, :1, :, 2])[0, :, 0]
    return [
        *(np.tile(normal, (5, 1)) for normal in (*np.eye(3), a)),
        *(each[rng.integers(3, size=8)] for each in kinds),
        np.array([a, -a, b]),
        np.array([a, a, -a, -a, b, -b]),
        np.array([a, almost_a, b]),
        *(np.vstack([each, -each])[rng.integers(6, size=10)] for each in (*kinds, np.eye(3))),
    ]


@strand("5.1", "my_join")
@exercise("Whole layouts come out unblocked, twins and all.")
def join(answer: Answer) -> None:
    """Exercise 5.1. Any e will do, and it may change from call to call."""
    for case in _plain_cases():
        _judged(answer, case)
    for case in _plain_cases():
        try:
            _judged(answer, case._replace(q=case.q / 1000, delta=case.delta / 1000))
        except WrongError:
            raise WrongError(
                "It fails for tiny discs. Is your allowance for rounding too large?"
            ) from None
    for normals in _sequences():
        q = np.zeros((1, 3))
        for b in range(1, len(normals)):
            q = _judged(answer, Case(q, normals[:b], normals[b], 0.125))


@exercise("With that factor, one corner just meets a wall.")
def stretch(answer: Answer) -> None:
    """Exercise 5.2."""
    square = 0.1 * np.array([[0, -1, -1], [0, 1, -1], [0, 1, 1], [0, -1, 1]])
    arms = square @ study.random_rotations(1, 5)[0].swapaxes(1, 2)
    centres = np.random.default_rng(0).uniform(-0.3, 0.3, (5, 3))
    extents = np.abs(arms).max(axis=1)
    # Mirrored, the layout meets the opposite wall.
    for q, edge in ((centres, 1.5), (-centres, 1.5), (centres, 4.0)):
        factors = (edge / 2 - extents) / np.abs(q)
        slips = {
            "That brings a centre to the wall, so its corners are outside.": (
                edge / 2 / np.abs(q).max()
            ),
            "That stretches the surfaces too. The arms keep their length.": (
                edge / 2 / (np.abs(q) + extents).max()
            ),
            "The walls are only half an edge from the origin.": (
                ((edge - extents) / np.abs(q)).min()
            ),
            "That is the last wall to be met. Stop at the first.": factors.max(),
        }
        otherwise = "With your factor, the outermost corner is not on a wall. Mind negative q."
        compare(attempt(answer, q, arms, edge), factors.min(), slips, otherwise=otherwise)


@exercise("They close up into a box.")
def six_faces(answer: object) -> None:
    """Exercise 5.4."""
    slips = {"That is the width of a disc. The LP places the squares themselves.": np.sqrt(2)}
    otherwise = "How wide must the cube be for one surface alone? Do the others need more?"
    compare(answer, 1, slips, otherwise=otherwise, tolerance=0.05)


@exercise("A thousandth of a degree triples the cube.")
def fan(answer: object) -> None:
    """Exercise 5.5."""
    slips = {
        "The rotations are nearly equal, but the rules are not. Can these still be stacked?": 1,
        "That is the new cube in surface edges. Divide by the old one.": 9,
        "That is the old edge over the new.": 1 / 3,
    }
    compare(answer, 3, slips, otherwise="Sketch both layouts, and count.", tolerance=0.1)
