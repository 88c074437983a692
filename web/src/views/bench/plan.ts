/** A round as Python lays it out for the bench (page/handlers/bench.py). Indices count from 0. */

export type Side = "sample" | "pool";

export const SIDES: Side[] = ["sample", "pool"];
export const TITLES = { sample: "Sample", pool: "Pool" };

export interface Plates {
  rows: number;
  columns: number;
  names: string[];
  /** The plate, from 1, and the well of each. */
  places: [number, string][];
  /** For each plate, what is in each well, row by row. */
  grids: (number | null)[][][];
}

export interface BenchPlan {
  fingerprint: string;
  /** Which side is finished one at a time. */
  by: Side;
  plates: Record<Side, Plates>;
  /** The sample and the pool of each transfer, in order. */
  steps: Record<Side, number[]>;
  /** One transfer, and the most that a sample gives and a pool receives. */
  volumes: Record<Side | "transfer", string>;
  warnings: string[];
}

export function otherSide(side: Side): Side {
  return side === "sample" ? "pool" : "sample";
}

/** "B7", with its plate where there are several. */
export function address(plates: Plates, index: number): string {
  const [plate, well] = plates.places[index];
  return plates.grids.length > 1 ? `${plate}:${well}` : well;
}

/** The pools of a sample, or the samples of a pool. */
export function partners(plan: BenchPlan, side: Side, index: number): number[] {
  return plan.steps[otherSide(side)].filter((_, step) => plan.steps[side][step] === index);
}

/** The first step for the same sample or pool as this one, and the step after its last. */
export function groupAround(plan: BenchPlan, step: number): [number, number] {
  const leaders = plan.steps[plan.by];
  return [leaders.indexOf(leaders[step]), leaders.lastIndexOf(leaders[step]) + 1];
}
