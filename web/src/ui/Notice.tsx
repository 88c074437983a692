/** A message in a box. Its sign and its role tell the kind as well as its colour does. */
import type { ComponentChildren, JSX } from "preact";

const SIGNS = { info: "i", good: "✓", warning: "!", error: "×" };

export function Notice(props: {
  kind: keyof typeof SIGNS;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`notice ${props.kind}`} role={props.kind === "error" ? "alert" : "status"}>
      <span class="notice-sign" role="img" aria-label={props.kind}>
        {SIGNS[props.kind]}
      </span>
      <div class="notice-body">{props.children}</div>
    </div>
  );
}

export function Warnings({ warnings }: { warnings: readonly string[] }): JSX.Element | null {
  if (warnings.length === 0) return null;
  return (
    <Notice kind="warning">
      {warnings.map((warning) => (
        <p key={warning}>{warning}</p>
      ))}
    </Notice>
  );
}
