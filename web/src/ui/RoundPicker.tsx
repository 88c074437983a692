/** Chooses the round on screen. It is absent while there is only one. */
import type { JSX } from "preact";

import { chooseRound, roundIndex } from "../state/actions";
import { workspace } from "../state/store";

export function RoundPicker(): JSX.Element | null {
  const { rounds } = workspace.value;
  if (rounds.length === 1) return null;
  return (
    <div class="segments" role="group" aria-label="Round">
      {rounds.map((_, index) => (
        <button
          key={index}
          aria-pressed={index === roundIndex.value}
          onClick={() => chooseRound(index)}
        >
          Round {index + 1}
        </button>
      ))}
    </div>
  );
}
