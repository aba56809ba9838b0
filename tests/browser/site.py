"""The pages of the built site."""

from tools.pdf import SITE


def file_of(name):
    return SITE / "book" / f"{name}.html"


def settled(page):
    page.wait_for_function("!document.querySelector('figure.sixdma:has(script):not([data-ready])')")
    page.wait_for_function("!document.querySelector('.math:not(:has(mjx-container))')")
    return page
