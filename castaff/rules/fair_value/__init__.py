"""Closing out open series at fair value: the one place where floats are right.

`inputs` holds plain values. The other modules need numpy, and are imported only when used.
"""
