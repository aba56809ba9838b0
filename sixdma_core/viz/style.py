"""The book's colours: Okabe and Ito's set, which stays distinct under colour blindness."""

from sixdma_core import schemes

BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, RED, GREY, INK = "#56B4E9", "#D55E00", "#8A8F98", "#222222"
#: For a broken rule. `RED` is too like the orange of a surface.
ALARM = "#C1121F"
CYCLE = (BLUE, RED, GREEN, PINK, ORANGE, SKY, INK, GREY)

#: Label, colour and marker of each scheme.
SCHEMES = {name: (each.title, each.colour, each.marker) for name, each in schemes.SCHEMES.items()}
SCHEMES["wide"] = "Sequential, placed wide", SKY, "<"
