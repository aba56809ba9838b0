"""Run a command as an older x86 processor would, whose last bits differ from this one's.

Usage: python -m tools.processors avx make test
"""

import argparse
import os
import subprocess
import sys

NO_AVX512 = "X86_V4 AVX512_ICL AVX512_SPR"
#: The kernels that OpenBLAS is to use, and the instructions that NumPy is to do without.
IMITATIONS = {
    "avx2": ("Haswell", NO_AVX512),
    "avx": ("Sandybridge", f"X86_V3 {NO_AVX512}"),
    "sse": ("Nehalem", f"X86_V3 {NO_AVX512}"),
}
VARIABLES = ("OPENBLAS_CORETYPE", "NPY_DISABLE_CPU_FEATURES")


def environment_like(processor: str | None) -> dict[str, str]:
    """This process's environment, for one of `IMITATIONS`, or with None for the real processor."""
    environment = {name: value for name, value in os.environ.items() if name not in VARIABLES}
    if processor:
        environment.update(zip(VARIABLES, IMITATIONS[processor], strict=True))
    return environment


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("processor", choices=IMITATIONS)
    parser.add_argument("command", nargs=argparse.PARSER)
    asked = parser.parse_args()
    sys.exit(subprocess.call(asked.command, env=environment_like(asked.processor)))
