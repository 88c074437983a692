import type { JSX } from "preact";

export function FamilyDialog(_: { onClose: () => void }): JSX.Element | null {
  return null;
}
