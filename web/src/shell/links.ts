/** Opens the link in the address bar, an example or a run file, always as a run of its own. */
import { effect } from "@preact/signals";

import { adoptDesign, chooseRound } from "../state/actions";
import { asView, go } from "../state/navigation";
import { edited, open, runId } from "../state/store";
import { Task } from "../state/task";
import { completed, type PartialWorkspace } from "../state/workspace";
import { runScript, scriptOnPlan } from "../views/console/script";
import { scoreWanted } from "../views/plan/ScoreCard";

export interface Opened {
  workspace: PartialWorkspace;
  view: string;
  /** Whether to show the design's score, and whether to run the workspace's script. */
  evaluate: boolean;
  run_script: boolean;
}

export const opening = new Task<Opened | null>();

/** Ask Python for a workspace and switch to it. A failure leaves the open one as it is. */
export async function openFrom(name: string, payload: object, keep = false): Promise<boolean> {
  const opened = await opening.start(name, payload);
  if (!opened) return false;
  open(completed(opened.workspace), { keep });
  chooseRound(null);
  scoreWanted.value = opened.evaluate;
  go(asView(opened.view));
  if (opened.run_script) void showScript(opened.workspace.script ?? "");
  return true;
}

async function showScript(text: string): Promise<void> {
  const id = runId.value;
  scriptOnPlan.value = id;
  const outcome = await runScript(text);
  if (outcome?.found && runId.value === id && !edited.value) {
    adoptDesign(outcome.found);
    scoreWanted.value = true;
  }
}

export function followLinks(): void {
  let linked: string | null = null;
  const follow = async (): Promise<void> => {
    if (!location.search && !location.hash) return;
    if (await openFrom("runs.from_link", { url: location.href })) linked = runId.value;
    if (edited.value) dropLink();
  };
  // Once the run is no longer the link's, a reload must bring back the work and not the link.
  const dropLink = (): void => {
    linked = null;
    history.replaceState(history.state, "", location.pathname);
  };
  effect(() => {
    const [id, changed] = [runId.value, edited.value];
    if (!opening.running.peek() && (changed || (linked !== null && id !== linked))) dropLink();
  });
  addEventListener("hashchange", () => void follow());
  void follow();
}
