import type { JSX } from "preact";

export function PrevalenceView(): JSX.Element | null {
  return null;
}
