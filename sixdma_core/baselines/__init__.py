"""The paper's three rivals, an operator's mast, and our simple stations (chapters 7 and 8)."""
