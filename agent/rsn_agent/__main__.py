"""`python -m rsn_agent`, which a service runs."""

import sys

from rsn_agent.cli import main

sys.exit(main())
