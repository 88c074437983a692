import type { JSX } from "preact";

export function AdviserView(): JSX.Element | null {
  return null;
}
