/** A modal dialog, open for as long as it is drawn. Escape and its Close button call `onClose`. */
import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";

export function Dialog(props: {
  title: string;
  wide?: boolean;
  onClose: () => void;
  children: ComponentChildren;
}): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    const dialog = element.current;
    dialog?.showModal();
    return () => {
      dialog?.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  return (
    <dialog
      ref={element}
      class={props.wide ? "wide" : undefined}
      aria-labelledby={id}
      onClose={props.onClose}
    >
      <div class="card-head">
        <h2 id={id}>{props.title}</h2>
        <button class="quiet" aria-label="Close" onClick={props.onClose}>
          ✕
        </button>
      </div>
      <div class="stack">{props.children}</div>
    </dialog>
  );
}
