import sys

from pdldr_core.cli import main

sys.exit(main())
