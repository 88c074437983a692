"""The decoding that is on screen, kept so that exports and explanations use that very one."""

from collections.abc import Hashable

from poolfold.decoding.decoder import Decoding, decode_job
from poolfold.jobs import Job
from poolfold.page.workspace import Workspace, run_from
from poolfold.run import Run
from poolfold.values import as_number, as_seed

# No fewer than the answers that the page itself keeps (web/src/state/query.ts).
_MOST_KEPT = 12
_kept: dict[Hashable, Decoding] = {}


def decoding_on_screen(workspace: Workspace) -> Job[tuple[Run, Decoding]]:
    """The run, and its rounds decoded together with the form's options."""
    run, form = run_from(workspace), workspace["form"]
    method, seed = form["method"], as_seed(form["seed"])
    options = {"epsilon": as_number(form["epsilon"], "Epsilon")} if method == "mitm" else {}
    design, results = run.design, run.results
    key = (design, results, run.model, run.thresholds, method, seed, *options.values())
    if key not in _kept:
        _kept[key] = yield from decode_job(
            design,
            results,
            run.model,
            method=method,
            thresholds=run.thresholds,
            seed=seed,
            **options,
        )
        if len(_kept) > _MOST_KEPT:
            del _kept[next(iter(_kept))]
    return run, _kept[key]
