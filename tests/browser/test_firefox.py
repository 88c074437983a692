"""The installed Firefox opens a link, shows its result and stores the site for offline use."""

import json
import subprocess
import time
from urllib.parse import unquote, urlsplit

from support.site import FOLDER, PAPER_LINK, SiteServer, find_program

# Playwright drives only its own build of Firefox. So a frame holds the site, and the page around
# it reports the site's text to the server, as the path of a request.
WATCHER = """<!doctype html>
<iframe src="./{link}" width="1200" height="900"></iframe>
<script>
  setInterval(() => {{
    const parts = frames[0].document.querySelectorAll(".script-output, .status-line, [role=alert]");
    fetch("/report/" + encodeURIComponent([...parts].map((part) => part.textContent).join(" ")));
  }}, 250);
</script>"""
WANTED = ("0.999963", "Works offline")


def write_profile(folder, server):
    """The test's server is the proxy, so Firefox's own traffic stays on this machine."""
    preferences = {"network.proxy.type": 1, "network.proxy.failover_direct": False}
    preferences |= {"network.proxy.allow_bypass": False, "network.trr.mode": 5}
    for scheme in ("http", "ssl"):
        preferences[f"network.proxy.{scheme}"] = "127.0.0.1"
        preferences[f"network.proxy.{scheme}_port"] = urlsplit(server.origin).port
    lines = [f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items()]
    (folder / "user.js").write_text("".join(lines))


def test_a_link_runs_in_firefox(tmp_path):
    program = find_program("FIREFOX", "firefox-esr", "firefox")
    with SiteServer() as server:
        server.replaced[FOLDER + "watcher.html"] = WATCHER.format(link=PAPER_LINK).encode()
        write_profile(tmp_path, server)
        options = ["--headless", "--no-remote", "--profile", tmp_path]
        firefox = subprocess.Popen([program, *options, server.url + "watcher.html"])
        shown, deadline = "", time.monotonic() + 120
        try:
            while time.monotonic() < deadline and not all(text in shown for text in WANTED):
                time.sleep(0.1)
                reports = [path for path in server.requests if path.startswith("/report/")]
                shown = unquote(reports[-1]) if reports else ""
        finally:
            firefox.terminate()
            firefox.wait()
    for text in WANTED:
        assert text in shown
