/** A step of the import. It takes the focus when the control that had it goes away. */
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

export function Step({ children }: { children: ComponentChildren }): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (document.activeElement === document.body) element.current?.focus({ preventScroll: true });
  });
  return (
    <div class="stack import-step" ref={element} tabIndex={-1}>
      {children}
    </div>
  );
}
