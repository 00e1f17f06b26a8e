import sys

from goosemodel.cli import main

sys.exit(main())
