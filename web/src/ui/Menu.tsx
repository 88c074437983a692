/** A button that opens a short list of actions. */
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

export interface MenuItem {
  label: string;
  help?: string;
  action: () => void;
}

const MARGIN = 8;

export function Menu({ label, items }: { label: string; items: MenuItem[] }): JSX.Element {
  const menu = useRef<HTMLDetailsElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const close = (): void => {
    menu.current?.removeAttribute("open");
    menu.current?.querySelector("summary")?.focus();
  };
  useEffect(() => {
    const closeIfOutside = ({ target }: Event): void => {
      if (!menu.current?.contains(target as Node)) menu.current?.removeAttribute("open");
    };
    addEventListener("pointerdown", closeIfOutside);
    addEventListener("focusin", closeIfOutside);
    return () => {
      removeEventListener("pointerdown", closeIfOutside);
      removeEventListener("focusin", closeIfOutside);
    };
  }, []);
  const keepOnScreen = (): void => {
    if (!list.current || !menu.current?.open) return;
    const right = menu.current.getBoundingClientRect().right;
    list.current.style.right = `${String(Math.min(0, right - list.current.offsetWidth - MARGIN))}px`;
  };
  return (
    <details
      class="menu"
      ref={menu}
      onToggle={keepOnScreen}
      onKeyDown={(event) => {
        if (event.key === "Escape") close();
      }}
    >
      <summary class="button">{label}</summary>
      <div class="menu-list" ref={list}>
        {items.map((item) => (
          <button
            key={item.label}
            onClick={() => {
              close();
              item.action();
            }}
          >
            {item.label}
            {item.help && <span class="help">{item.help}</span>}
          </button>
        ))}
      </div>
    </details>
  );
}
