#!/usr/bin/env python3
"""The same as the `rsn` command."""

from rsn.cli import main

if __name__ == "__main__":
    main()
