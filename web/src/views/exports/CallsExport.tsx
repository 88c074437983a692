import type { JSX } from "preact";

export function CallsExport(_: { payload: object }): JSX.Element | null {
  return null;
}
