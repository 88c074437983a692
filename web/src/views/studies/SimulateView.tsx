import type { JSX } from "preact";

export function SimulateView(): JSX.Element | null {
  return null;
}
