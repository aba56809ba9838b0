"""Poses, the antenna pattern and the station (chapter 1), polarisation, and any hardware."""
