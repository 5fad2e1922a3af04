"""The rulebook as immutable values and plain functions. Nothing here knows about Django."""
