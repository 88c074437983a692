"""The ``poolfold`` command."""
