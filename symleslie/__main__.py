"""``python -m symleslie``."""

from symleslie.cli import main

if __name__ == "__main__":
    main()
