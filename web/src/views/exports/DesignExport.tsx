import type { JSX } from "preact";

export function DesignExport(): JSX.Element | null {
  return null;
}
