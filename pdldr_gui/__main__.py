"""`python -m pdldr_gui` opens the window."""

import sys

from pdldr_gui.launch import main

sys.exit(main())
