"""The joint search against MC-AO, like for like, and its cost as a crowd grows."""

import tracemalloc
from functools import partial

import numpy as np

import sixdma_core as sx
from benchmarks.measure import header, rate, row, seconds, target
from benchmarks.sites import larger_crowd
from sixdma_core.search.anytime import rate_against_time, time_to_reach

SEEDS = range(3)
DRAWS = {"mc-ao": (1_000, 256, 64, 16), "joint": (64, 8, 4)}


def joint() -> None:
    """The time that each setting needs to reach the rate at which MC-AO's defaults end."""
    header("Site", "Method", "Draws", "Final rate", "Whole search (s)", "To 98% (s)", "To 100% (s)")
    leads = []
    for name in ("munich12", "etoile16"):
        site = sx.load_scenario(name)
        # Seeds outermost, so that a drift in the machine's speed falls on both methods.
        runs = {
            (method, draws, seed): sx.optimize(site, method, seed, draws=draws)
            for seed in SEEDS
            for method in DRAWS
            for draws in DRAWS[method]
        }
        curves = {key: rate_against_time(site, run, ratio=1.1) for key, run in runs.items()}
        goal = np.median([curves["mc-ao", 1_000, seed][1][-1] for seed in SEEDS])
        soonest = {}
        for method, settings in DRAWS.items():
            needs = []
            for draws in settings:
                own = [(method, draws, seed) for seed in SEEDS]
                finals = [rate(site, runs[key].design) for key in own]
                whole = np.median([runs[key].seconds for key in own])
                times = [[time_to_reach(s * goal, *curves[key]) for key in own] for s in (0.98, 1)]
                needs.append(np.median(times, axis=1))
                reached = (f"{t:.2f}" if np.isfinite(t) else "never" for t in needs[-1])
                spread = f"{min(finals):.2f} to {max(finals):.2f}"
                row(name, method, f"{draws:,}", spread, f"{whole:.1f}", *reached)
            soonest[method] = np.min(needs, axis=0)
        leads.append((name, soonest["mc-ao"] / soonest["joint"]))
    header("Site", "Sooner to 98%", "Sooner to 100%")
    for name, lead in leads:
        row(name, *(f"{each:.0f}×" for each in lead))
        target(lead[1] >= 30, f"{name}: MC-AO's rate 30 times sooner than MC-AO at its best")


def crowds() -> None:
    """Time and memory of each job as a crowd grows."""
    header("Users", "Sequential (s)", "Joint (s)", "Joint's peak arrays (MB)", "Scoring (s)")
    searches = []
    for users in (200, 600, 2_000, 6_000, 20_000):
        site = larger_crowd(users)
        first, second = sx.optimize(site), sx.optimize(site, "joint")
        tracemalloc.start()
        sx.optimize(site, "joint", starts=1)
        megabytes = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        scoring = seconds(partial(rate, site, second.design))
        times = (f"{each.seconds:.1f}" for each in (first, second))
        row(f"{users:,}", *times, f"{megabytes:.0f}", f"{scoring:.1f}")
        searches.append([first.seconds, second.seconds])
        target(megabytes < 800, f"{users} users in under 1 GB")
    growth = np.divide(searches[2:], searches[:-2])
    target(growth.max() < 3, "ten times the users in under three times as long")


def advice() -> None:
    """The whole advice for a crowd, against one default joint search."""
    header("Site", "Joint search (s)", "Advice (s)", "Ratio")
    for name in ("munich600", "etoile600"):
        site = sx.load_scenario(name).with_polarisation("vertical")
        jobs = partial(sx.optimize, site, "joint"), partial(sx.advise, site, progress=False)
        search, whole = np.min([[seconds(job) for job in jobs] for _ in range(2)], axis=0)
        row(name, f"{search:.1f}", f"{whole:.1f}", f"{whole / search:.2f}")
        target(whole <= 2.5 * search, f"{name}: the advice in at most 2.5 joint searches")


def flat_stations() -> None:
    """The slowest ring, over cubes and counts of antennas, against one default joint search."""
    header("Antennas", "Slowest ring (s)", "Share of a joint search for 32 antennas")
    site = sx.load_scenario("munich12").with_polarisation("vertical")
    search = seconds(partial(sx.optimize, site, "joint"))
    for surfaces, edges_m in (8, (0.55, 0.8, 1.1, 1.4)), (16, (0.9, 1.4)), (32, (1.2, 1.4, 3)):
        sites = (site.with_station(surfaces=surfaces, region_edge_m=each) for each in edges_m)
        slowest = max(seconds(partial(sx.optimize, each, "ring"), 2) for each in sites)
        row(4 * surfaces, f"{slowest:.2f}", f"{slowest / search:.2f}")
        target(slowest < search / 4, f"a ring of {4 * surfaces} in a quarter of a joint search")
