import type { JSX } from "preact";

export function ImportDialog(_: {
  kind: "samples" | "design" | "results";
  file?: File | undefined;
  onClose: () => void;
}): JSX.Element | null {
  return null;
}
