"""Poses, the antenna pattern and the station (chapter 1), and polarisation."""
