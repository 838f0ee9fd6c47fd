"""`python -m luxcue` is the `luxcue` command."""

import sys

from luxcue.cli import main

if __name__ == "__main__":
    sys.exit(main())
