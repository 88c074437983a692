"""Decoding as a function of JSON values, so that it runs in either host."""

from poolfold import Model, decode
from poolfold.decoding.output import decoding_json


def decoded(case, method="auto"):
    model = Model(case["priors"], case["tpr"], case["tnr"])
    return decoding_json(decode(case["pools"], case["results"], model, method=method))
