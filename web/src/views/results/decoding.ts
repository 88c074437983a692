/** The calls for the run on screen, which the Results and Retest views share. */
import { type Query, useQuery } from "../../state/query";
import { workspace } from "../../state/store";
import { essentials, hasResults } from "../../state/workspace";

export type Call = "positive" | "retest" | "negative";

export interface SampleCall {
  id: string;
  probability: number;
  low: number;
  high: number;
  call: Call;
  reason: string;
}

export interface Decoding {
  /** In the order of the design. */
  samples: SampleCall[];
  diagnoses: { positives: string[]; probability: number | null }[];
  warnings: string[];
  /** The method and its error, and the model and design, as sentences. */
  note: string;
  basis: string;
}

export const CALLS: Record<Call, string> = {
  positive: "+ Positive",
  retest: "? Retest",
  negative: "− Negative",
};

/** All that the calls depend on. */
export function decodingInput(): object {
  return essentials(workspace.value, "positive", "negative", "method", "epsilon", "seed");
}

export function useDecoding(): Query<Decoding> {
  const wanted = workspace.value.rounds.some(hasResults);
  return useQuery<Decoding>("calls.decode", wanted ? { workspace: decodingInput() } : null);
}

export function withCall(decoding: Decoding, call: Call): string[] {
  return decoding.samples.filter((sample) => sample.call === call).map(({ id }) => id);
}
