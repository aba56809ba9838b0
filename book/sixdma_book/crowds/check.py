"""The checks of chapter 12's exercises."""

from itertools import combinations

import numpy as np

from sixdma_core.rates.mmse import bits, mmse_sinr
from sixdma_core.support.arrays import Complex, hermitian

from ..exercises import Answer, WrongError, attempt, compare, exercise


def _channels(antennas: int, users: int) -> Complex:
    return np.random.default_rng(12).standard_normal((antennas, 2 * users)).view(complex)


@exercise("Those are the rates of Eq. (12.1), with every set counted.")
def crowd_rates(my_crowd_rates: Answer) -> None:
    for antennas, users, senders in ((3, 5, 3), (4, 6, 2), (2, 3, 1)):
        channels = _channels(antennas, users)
        sets = np.array(list(combinations(range(users), senders)))
        sinrs = mmse_sinr(channels.T[sets].swapaxes(1, 2))
        turns = np.array([sinrs[sets == k] for k in range(users)])
        rates = bits(turns).mean(axis=1)
        compare(
            attempt(my_crowd_rates, channels, senders),
            rates,
            {
                "You count a user's silences. Average only over the sets that hold it.": (
                    rates * senders / users
                ),
                "That is each user's total over its sets. Take the mean.": bits(turns).sum(axis=1),
                "Only the users of the set interfere, not the whole crowd.": bits(
                    mmse_sinr(channels)
                ),
                "Take the logarithm in each set, before the mean.": bits(turns.mean(axis=1)),
                "A rate in bits needs the logarithm to base 2.": rates * np.log(2),
            },
            otherwise="Try the crowd of three, in which user 1 should get 2.10.",
        )


@exercise("Those are the filters that a fresh solve would give.")
def update(my_update: Answer) -> None:
    channels = _channels(4, 6)

    def solved(chosen: list[int]) -> Complex:
        sending = channels[:, chosen]
        covariance = np.eye(len(channels)) + sending @ hermitian(sending)
        return np.linalg.solve(covariance, channels).astype(complex)

    for chosen, k in (([4, 0], 2), ([], 5)):
        before, after = solved(chosen), solved([*chosen, k])
        own, sinr = before[:, k], np.vdot(channels[:, k], before[:, k]).real
        change, unconjugated = before - after, np.outer(own, channels[:, k] @ before)
        compare(
            attempt(my_update, before, channels, k),
            after,
            {
                "A new interferer takes something away. Check the sign.": before + change,
                "The divisor is missing.": before - change * (1 + sinr),
                "The divisor lacks its 1.": before - change * (1 + sinr) / sinr,
                "A conjugate is missing.": before - unconjugated / (1 + channels[:, k] @ own),
                "A conjugate is missing from the numerator.": before - unconjugated / (1 + sinr),
            },
            otherwise="Multiply the formula by H on the right, and name each piece that you know.",
        )


@exercise("A station that faces the wrong way still has its wide aperture.")
def jammed(my_answer: object) -> None:
    slips = {
        "worse": "Aimed sectors face all round. But how well do they tell close users apart?",
        "level": "The two stations differ in more than where they face. Compare their widths.",
    }
    word = str(my_answer).strip().lower()
    if word != "better":
        raise WrongError(slips.get(word, 'Answer "better", "level" or "worse".'))
