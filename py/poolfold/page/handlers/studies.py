"""The Simulate view."""

from poolfold.jobs import Job, Progress
from poolfold.page import workspace as page
from poolfold.page.workspace import Json
from poolfold.studies.output import fairness_sentences, method_sentence, study_json
from poolfold.studies.study import simulate_job


def simulate(payload: Json) -> Job[Json]:
    """A study of the workspace's first round under ``decoder``, from ``runs`` if that is given."""
    run = page.run_from(payload["workspace"])
    study = yield from simulate_job(
        run.rounds[0].design,
        run.model,
        decoder=payload["decoder"],
        thresholds=run.thresholds,
        runs=payload["runs"].strip() or None,
        seed=payload["workspace"]["form"]["seed"],
    )
    answer = study_json(study, run.model)
    yield Progress(1.0, "Summing up")
    basis = f"{method_sentence(study)} {page.basis(run)}"
    return {**answer, "basis": basis, "fairness": fairness_sentences(study)}
