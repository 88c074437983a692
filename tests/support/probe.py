"""A page handler that support/wasm.py adds to the wheel, to run the tests' own functions."""

from importlib import import_module


def call(payload):
    function = getattr(import_module(payload["module"]), payload["function"])
    return function(*payload["arguments"])
