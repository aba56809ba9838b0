"""The true rate, its approximations and its ceiling (chapter 3)."""

from sixdma_core.rates.ergodic import (
    MAX_RECEIVED_SNR,
    RateEstimate,
    check_precision,
    ergodic_rates,
    estimate_rates,
    geometric_mean,
    rate_samples,
    sinr_batches,
    sum_log_rate,
    sum_log_rate_error,
)
from sixdma_core.rates.mmse import bits, mmse_errors, mmse_sinr

__all__ = [
    "MAX_RECEIVED_SNR",
    "RateEstimate",
    "bits",
    "check_precision",
    "ergodic_rates",
    "estimate_rates",
    "geometric_mean",
    "mmse_errors",
    "mmse_sinr",
    "rate_samples",
    "sinr_batches",
    "sum_log_rate",
    "sum_log_rate_error",
]
