import sys

from pdldr_gui.app import main

sys.exit(main())
