#!/usr/bin/env python
"""Django's management commands. An installed copy has them as `castaff manage`."""

import sys

from castaff.cli.main import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
