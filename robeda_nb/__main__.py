"""`python -m robeda_nb` is the robeda-nb command."""

import sys

from robeda_nb.cli import main

if __name__ == "__main__":
    sys.exit(main())
