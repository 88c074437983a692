import type { JSX } from "preact";

export function CtPlot(): JSX.Element | null {
  return null;
}
