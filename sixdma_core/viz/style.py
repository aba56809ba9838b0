"""The book's colours: Okabe and Ito's set, which stays distinct under colour blindness."""

BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, RED, GREY, INK = "#56B4E9", "#D55E00", "#8A8F98", "#222222"
#: For a broken rule. `RED` is too like the orange of a surface.
ALARM = "#C1121F"
CYCLE = (BLUE, RED, GREEN, PINK, ORANGE, SKY, INK, GREY)

#: Label, colour and marker of each scheme.
SCHEMES = {
    "fpa": ("Fixed sectors (FPA)", GREY, "s"),
    "fpa-aimed": ("Aimed sectors", INK, "v"),
    "wall": ("The wall", PINK, "X"),
    "ring": ("The ring", "#882255", "h"),
    "tiles": ("Tiles", "#999933", "*"),
    "wide": ("Sequential, placed wide", SKY, "<"),
    "paa": ("Movable antennas (PAA)", GREEN, "^"),
    "sequential": ("Sequential", BLUE, "o"),
    "mc-ao": ("MC-AO", ORANGE, "D"),
    "joint": ("Joint (ours)", RED, "P"),
}
