"""Plan, score and decode pooled tests.

The names in ``__all__`` are the public API; every submodule is private. Each name is imported on
first use, so that the page and the command line load only what a job needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from poolfold.adaptive.greedy import greedy_curve as greedy_curve
    from poolfold.adaptive.retests import next_pools as next_pools
    from poolfold.decoding.decoder import Decoder as Decoder
    from poolfold.decoding.decoder import decode as decode
    from poolfold.design import Design as Design
    from poolfold.errors import InputError as InputError
    from poolfold.exports.api import export as export
    from poolfold.families.catalog import make_design as make_design
    from poolfold.files.api import read_design as read_design
    from poolfold.files.api import read_results as read_results
    from poolfold.files.api import read_run as read_run
    from poolfold.files.api import read_samples as read_samples
    from poolfold.files.api import write_run as write_run
    from poolfold.layout import Layout as Layout
    from poolfold.model import Model as Model
    from poolfold.model import Thresholds as Thresholds
    from poolfold.optimizing.search import optimize as optimize
    from poolfold.planning.adviser import compare as compare
    from poolfold.prevalence.estimate import estimate_prevalence as estimate_prevalence
    from poolfold.prevalence.survey import plan_prevalence as plan_prevalence
    from poolfold.run import Round as Round
    from poolfold.run import Run as Run
    from poolfold.scoring.evaluation import evaluate as evaluate
    from poolfold.studies.study import simulate as simulate

__version__ = "1.0.0"

_HOMES = {
    "Decoder": "decoding.decoder",
    "Design": "design",
    "InputError": "errors",
    "Layout": "layout",
    "Model": "model",
    "Round": "run",
    "Run": "run",
    "Thresholds": "model",
    "compare": "planning.adviser",
    "decode": "decoding.decoder",
    "estimate_prevalence": "prevalence.estimate",
    "evaluate": "scoring.evaluation",
    "export": "exports.api",
    "greedy_curve": "adaptive.greedy",
    "make_design": "families.catalog",
    "next_pools": "adaptive.retests",
    "optimize": "optimizing.search",
    "plan_prevalence": "prevalence.survey",
    "read_design": "files.api",
    "read_results": "files.api",
    "read_run": "files.api",
    "read_samples": "files.api",
    "simulate": "studies.study",
    "write_run": "files.api",
}
__all__ = sorted(_HOMES)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'poolfold' has no attribute {name!r}")
        return getattr(import_module(f"poolfold.{_HOMES[name]}"), name)
