"""What only the chapters need. It travels with the notebooks, and is no public interface."""
