/** A task's progress with its Cancel button, or the error that it ended with. */
import type { JSX } from "preact";

import { engineStatus } from "../engine/client";
import type { Task } from "../state/task";
import { Notice } from "./Notice";

export function TaskStatus<T>(props: {
  task: Task<T>;
  /** What is happening, such as "Decoding". */
  label: string;
  /** Offers to stop and keep the best result so far. */
  stoppable?: boolean;
}): JSX.Element | null {
  const { task } = props;
  if (task.error.value) return <Notice kind="error">{task.error.value.message}</Notice>;
  if (!task.running.value) return null;
  const progress = task.progress.value;
  const starting = engineStatus.value.state === "loading";
  const detail = starting ? "Waiting for Python to start" : progress?.message;
  const fraction = progress?.fraction ?? null;
  return (
    <div class="task">
      {fraction === null ? (
        <progress key="unknown" aria-label={props.label} />
      ) : (
        <progress key="known" aria-label={props.label} value={fraction} />
      )}
      <span class="task-text">{detail?.length ? detail : props.label}…</span>
      {props.stoppable && !starting && (
        <button onClick={() => task.stop()}>Stop and keep the best</button>
      )}
      <button onClick={() => task.cancel()}>Cancel</button>
    </div>
  );
}
