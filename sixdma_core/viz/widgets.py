"""A widget as an output that can hold more, such as a still picture."""

from typing import Any

from ipywidgets import Widget

WIDGET = "application/vnd.jupyter.widget-view+json"


def widget_bundle(widget: Widget) -> dict[str, Any]:
    """What displaying `widget` sends. ipywidgets 7, which Colab has, offers no method for it."""
    return {WIDGET: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}
