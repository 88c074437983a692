/** Leaving a field by a click must not move the thing that is being clicked. */

/** A menu of the browser's own can swallow the release of the button. */
const MOST_WAIT_MS = 1000;

let pressed = false;
addEventListener(
  "mousedown",
  () => {
    pressed = true;
    // The focus moves, and a field reports its change, before any timer runs.
    setTimeout(() => (pressed = false));
  },
  true,
);

/** Does it now or, if the mouse has just gone down, once that click is over. */
export function afterClick(action: () => void): void {
  if (!pressed) {
    action();
    return;
  }
  void new Promise((resolve) => {
    addEventListener("mouseup", () => setTimeout(resolve), { once: true, capture: true });
    setTimeout(resolve, MOST_WAIT_MS);
  }).then(action);
}
