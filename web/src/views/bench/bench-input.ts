/** What the bench needs of a tablet: keys from a foot pedal, and a screen that stays on. */
import { useEffect } from "preact/hooks";

const FORWARD = ["ArrowRight", "ArrowDown", "PageDown"];
const BACK = ["ArrowLeft", "ArrowUp", "PageUp", "Backspace"];
const PRESS = [" ", "Enter"];

/** 1 for forward, -1 for back, else 0. Space and Enter belong to any other focused button. */
export function directionOf(event: KeyboardEvent): number {
  if (event.ctrlKey || event.metaKey || event.altKey) return 0;
  if (BACK.includes(event.key)) return -1;
  const elsewhere = (event.target as Element).matches("button:not(.primary)");
  return FORWARD.includes(event.key) || (PRESS.includes(event.key) && !elsewhere) ? 1 : 0;
}

export function useScreenOn(): void {
  useEffect(() => {
    if (!("wakeLock" in navigator)) return;
    let lock: Promise<WakeLockSentinel | null> = Promise.resolve(null);
    // The browser drops the lock when the tab is hidden, and may refuse it to save power.
    const ask = (): void => {
      if (!document.hidden) lock = navigator.wakeLock.request("screen").catch(() => null);
    };
    ask();
    document.addEventListener("visibilitychange", ask);
    return () => {
      document.removeEventListener("visibilitychange", ask);
      void lock.then((held) => held?.release());
    };
  }, []);
}
