"""Corporate action adjustments for listed equity derivatives."""

__version__ = "0.1.0"
