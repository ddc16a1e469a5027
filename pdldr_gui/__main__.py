"""`python -m pdldr_gui` opens the window."""

import sys

from pdldr_gui.app import main

sys.exit(main())
