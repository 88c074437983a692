"""Turn pool results into a probability and a call for each sample."""

import argparse
from typing import Any

from poolfold.cli import inputs
from poolfold.cli.outputs import save_calls
from poolfold.cli.progress import follow
from poolfold.cli.report import Report, columns
from poolfold.decoding.decoder import DEFAULT_SECONDS, Decoding, decode_job
from poolfold.decoding.explain import explain
from poolfold.decoding.output import decoding_json
from poolfold.decoding.posterior import METHODS
from poolfold.errors import InputError
from poolfold.exports.records import all_warnings, fingerprints
from poolfold.exports.report import percent
from poolfold.model import model_json
from poolfold.run import Run
from poolfold.values import counted, quoted

_MOST_NEGATIVES_SHOWN = 24


def configure(parser: argparse.ArgumentParser) -> None:
    inputs.add_design_flags(parser)
    inputs.add_results_flags(parser)
    inputs.add_model_flags(parser)
    add = parser.add_argument_group("decoding").add_argument
    add("--method", choices=METHODS, default="auto", help="default: auto")
    add("--epsilon", metavar="E", help="mitm: the prior probability that it may leave out")
    add("--seconds", metavar="S", default=DEFAULT_SECONDS, help="longest sampling (%(default)g)")
    add("--seed", metavar="N", default=0, help="seed of the sampler (default 0)")
    add = parser.add_argument_group("output").add_argument
    add("--all", action="store_true", help="list the negative samples however many they are")
    add("--explain", metavar="ID", help="show why this sample got its call")
    add("--out", metavar="FILE", help="calls as .csv, .xlsx or an .html report; the run as .json")


def execute(arguments: argparse.Namespace) -> Report:
    run = inputs.load_run(arguments)
    design = run.design
    if not arguments.results and all(result is None for result in run.results):
        raise InputError("There are no results to decode. Give them with --results.")
    if arguments.explain is not None and arguments.explain not in design.sample_ids:
        raise InputError(f"There is no sample {quoted(arguments.explain)} to explain.")
    options = {name: vars(arguments)[name] for name in ("method", "epsilon", "seconds", "seed")}
    decoding = follow(
        decode_job(design, run.results, run.model, thresholds=run.thresholds, **options)
    )
    if arguments.out:
        save_calls(arguments.out, run, decoding)
    warnings = all_warnings(run, decoding)
    data = decoding_json(decoding)
    data.update(warnings=warnings, model=model_json(run.model), fingerprint=fingerprints(run))
    blocks = [_calls(decoding, arguments.all), _diagnoses(decoding), _basis(run, decoding)]
    if arguments.explain is not None:
        sample = design.sample_ids.index(arguments.explain)
        data["explanation"] = explain(run, decoding, sample)
        blocks.append(_why(decoding, sample, data["explanation"]))
    blocks.append("\n".join(f"Warning: {warning}" for warning in warnings))
    return Report("\n\n".join(filter(None, blocks)), data)


def _calls(decoding: Decoding, everyone: bool) -> str:
    order = ("positive", "retest", "negative")
    counts = {call: decoding.calls.count(call) for call in order}
    hidden = not everyone and counts["negative"] > _MOST_NEGATIVES_SHOWN
    shown = [each for each in decoding.samples if not (hidden and each.call == "negative")]
    shown.sort(key=lambda each: (order.index(each.call), -round(each.probability, 12)))
    ranged = any(each.low != each.high for each in shown)
    rows = [["Sample", "Call", "Probability", "Range" if ranged else ""]]
    for each in shown:
        interval = f"{percent(each.low)} to {percent(each.high)}" if ranged else ""
        rows.append([each.id, each.call, percent(each.probability), interval])
    lines = [", ".join(f"{count:,} {call}" for call, count in counts.items()), ""]
    lines += [columns(rows)] if shown else []
    if hidden:
        lines.append(f"Add --all to list the {counted(counts['negative'], 'negative sample')}.")
    return "\n".join(lines)


def _diagnoses(decoding: Decoding) -> str:
    lines = ["Most probable diagnoses:"]
    for each in decoding.diagnoses:
        chance = "" if each.probability is None else f" ({percent(each.probability)})"
        lines.append(f"  {', '.join(each.positives) or 'nobody'}{chance}")
    return "\n".join(lines)


def _basis(run: Run, decoding: Decoding) -> str:
    return f"{decoding.note}\nAssuming {run.model}. Design {fingerprints(run)}."


def _why(decoding: Decoding, index: int, pools: list[dict[str, Any]]) -> str:
    sample = decoding.samples[index]
    rows = [["Pool", "Result", "Other samples that may explain it"]]
    for pool in pools:
        result = f"{pool['result']} ({pool['reading']})" if pool["reading"] else pool["result"]
        others = (f"{other['id']} ({percent(other['probability'])})" for other in pool["others"])
        rows.append([pool["name"], result, ", ".join(others)])
    heading = f"Sample {sample.id}: {sample.call}. {sample.reason}"
    return f"{heading}\n{columns(rows)}" if pools else heading
