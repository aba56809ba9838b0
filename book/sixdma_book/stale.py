"""A note for a cell that is about to use results of settings that have since changed."""

from typing import Any

from IPython.core.getipython import get_ipython

import sixdma_core as sx

from .claims import note
from .names import fills, is_function, reads_and_sets, statements
from .sites import are_alike


class Watch:
    """Remembers the `scenario` from which each of a notebook's names was computed."""

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self.made_for: dict[str, sx.Scenario] = {}
        #: A function looks its names up when it is called, so it is as fresh as they are.
        self.functions: dict[str, set[str]] = {}

    def _sources(self, names: set[str]) -> dict[str, sx.Scenario]:
        """Those of `names`, and of their functions' names, that follow from some scenario."""
        while more := set().union(*(self.functions.get(name, ()) for name in names)) - names:
            names = names | more
        return {name: self.made_for[name] for name in sorted(names) if name in self.made_for}

    def _code(self, info: Any) -> list[str]:
        return statements(self.shell.transform_cell(info.raw_cell))

    def before(self, info: Any) -> None:
        if (now := self.made_for.get("scenario")) is None:
            return
        sources = self._sources(reads_and_sets("\n".join(self._code(info)))[0])
        changed = {site for site in set(sources.values()) - {now} if not are_alike(site, now)}
        if stale := [name for name, site in sources.items() if site in changed]:
            note(
                f"The settings have changed since {', '.join(stale)} "
                f"{'were' if stale[1:] else 'was'} computed. Unless you meant that, what follows "
                "is out of date: choose Run All Above Selected Cell in the Run menu, then run "
                "this cell again."
            )

    def after(self, result: Any) -> None:
        now = self.shell.user_ns.get("scenario")
        if result is None or not result.success or not isinstance(now, sx.Scenario):
            return
        self.made_for["scenario"] = now
        for statement in self._code(result.info):
            reads, sets = reads_and_sets(statement)
            sites = list(self._sources(reads).values())
            others = (site for site in sites if site is not now and not are_alike(site, now))
            oldest = next(others, now)
            for name in (sets | fills(statement)) - {"scenario"}:
                self.made_for.pop(name, None)
                self.functions.pop(name, None)
                if is_function(statement):
                    self.functions[name] = reads
                elif sites:
                    self.made_for[name] = oldest


def watch_settings() -> None:
    """From now on, warn of each cell that would mix old settings with new ones."""
    shell: Any = get_ipython()
    if shell and not hasattr(shell, "sixdma_watch"):
        shell.sixdma_watch = watch = Watch(shell)
        shell.events.register("pre_run_cell", watch.before)
        shell.events.register("post_run_cell", watch.after)
