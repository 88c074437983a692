"""``python -m poolfold`` is the ``poolfold`` command."""

from poolfold.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
