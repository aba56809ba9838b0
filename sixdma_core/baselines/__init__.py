"""The paper's three rivals, and three simple ones of ours (chapters 7 and 9)."""
