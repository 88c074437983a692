"""One module a feature of the page.

The request "scores.evaluate" calls ``evaluate(payload)`` in the module ``scores``. A handler takes
a JSON object and returns a JSON value, or a job that returns one.
"""
