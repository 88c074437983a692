/** Runs the text language. The task outlives a change of view. */
import { signal } from "@preact/signals";

import { Task } from "../../state/task";
import type { DesignMessage } from "../../state/workspace";

export interface ScriptOutcome {
  text: string;
  notes: string[];
  /** The design that an `optim` command found. */
  found: DesignMessage | null;
}

export const script = new Task<ScriptOutcome>();

/** The run, if any, that came from a script's link, and so shows the output beside its design. */
export const scriptOnPlan = signal<string | null>(null);

export function runScript(text: string): Promise<ScriptOutcome | null> {
  script.reset();
  return script.start("scripts.run", { text });
}
