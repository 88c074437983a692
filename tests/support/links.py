"""Links in the form that the paper prints."""

import base64
from urllib.parse import quote


def input_link(text):
    return "?input=" + quote(base64.b64encode(text.encode(errors="replace")), safe="")
