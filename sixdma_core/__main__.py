"""`python -m sixdma_core` is the `sixdma` command."""

from sixdma_core.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
