import type { JSX } from "preact";

export function PipetteView(): JSX.Element | null {
  return null;
}
