"""`python -m pdldr_core` is the `pdldr` command."""

import sys

from pdldr_core.cli import main

sys.exit(main())
