import type { JSX } from "preact";

import { engineStatus } from "../engine/client";
import { offlineReady } from "../offline/register";
import { saveState } from "../state/storage";

const ENGINE = { loading: "Starting Python…", ready: "Ready", failed: "Python did not start" };
const SAVE = { idle: "", saving: "Saving…", saved: "Saved in this browser", failed: "Not saved" };

export function StatusLine(): JSX.Element {
  const parts = [
    ENGINE[engineStatus.value.state],
    offlineReady.value ? "Works offline" : "",
    SAVE[saveState.value],
    "Nothing leaves this computer",
  ];
  return (
    <p class="status-line" data-engine={engineStatus.value.state} data-save={saveState.value}>
      {parts.filter(Boolean).join(" · ")}
    </p>
  );
}
