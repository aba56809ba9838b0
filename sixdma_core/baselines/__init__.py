"""The three schemes that the paper compares its method with (chapter 6)."""
