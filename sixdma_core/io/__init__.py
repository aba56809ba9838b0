"""Scenario files, path tables, ray-tracer imports and saved designs."""
