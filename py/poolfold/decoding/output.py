"""A decoding as JSON values."""

from typing import Any

from poolfold.decoding.decoder import Decoding


def decoding_json(decoding: Decoding) -> dict[str, Any]:
    return {
        "samples": [dict(vars(sample)) for sample in decoding.samples],
        "most_probable": list(decoding.most_probable),
        "diagnoses": [
            {"positives": list(each.positives), "probability": each.probability}
            for each in decoding.diagnoses
        ],
        "method": decoding.method,
        "error": decoding.error,
        "error_kind": decoding.error_kind,
        "note": decoding.note,
        "warnings": list(decoding.warnings),
    }
