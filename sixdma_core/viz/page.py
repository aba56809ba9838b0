"""The command's HTML page: the station, its tables, and for a crowd the spread of its rates."""

from collections.abc import Mapping, Sequence

from sixdma_core.channel.scenario import Scenario
from sixdma_core.io.files import FileName, write_text
from sixdma_core.support.arrays import Real
from sixdma_core.support.table import Table, as_text
from sixdma_core.surfaces.geometry import Design
from sixdma_core.viz.export import Frames, figure_html, page_of
from sixdma_core.viz.figures import distribution
from sixdma_core.viz.station import station_scene

MOST_CAUTIONS = 4


def save_report(
    file: FileName,
    title: str,
    scenario: Scenario,
    design: Design,
    rates: Mapping[str, Real],
    tables: Sequence[Table],
    cautions: Sequence[str] = (),
) -> None:
    """Write the page, given each scheme's `rates` (users,) in bit/s/Hz. Any `cautions` go first."""
    plot = ""
    if scenario.is_crowd:
        alt = "A rising curve for each scheme: the share of users against their rate."
        caption = "The distribution of the users' rates. Further right is better."
        plot = figure_html(distribution(rates), None, alt, caption)
    scene = station_scene(design, scenario.station, scenario)
    shown = [*cautions[:MOST_CAUTIONS], *(["and more"] if cautions[MOST_CAUTIONS:] else [])]
    body = [
        *(f"<p><b>Caution:</b> {as_text(each)}.</p>" for each in shown),
        figure_html(scene, Frames().add(scene), scene.description, scene.description),
        *(f'<div class="sixdma-wide">{table._repr_html_()}</div>' for table in tables),
    ]
    write_text(file, page_of(title, [*body, plot]))
