/** What page/handlers/adviser.py takes and gives. */
import { draft } from "../../state/actions";
import { workspace } from "../../state/store";
import { essentials } from "../../state/workspace";
import { significant } from "../../ui/format";

export interface PlanFigures {
  tests: number;
  steps: number;
  sensitivity: number | null;
  specificity: number | null;
  ppv: number | null;
  npv: number | null;
  wrong_negatives: number;
  wrong_positives: number;
  unsettled: number;
  method: "exact" | "simulated";
  intervals: Partial<Record<string, [low: number, high: number]>>;
}

export interface Plan extends PlanFigures {
  name: string;
  title: string;
  layout: string;
  rounds: number;
  procedure: string;
  over_budget: boolean;
}

export interface Comparison {
  plans: Plan[];
  recommended: string | null;
  advice: string;
  notes: string[];
  left_out: { name: string; title: string; reason: string }[];
  /** The titles of the plans still being worked out. */
  pending?: string[];
}

const OPTIONS = ["max_rounds", "max_tests", "miss_cost", "stages", "protocol", "runs"] as const;

export type Option = (typeof OPTIONS)[number];

export function adviserRequest(): object {
  const now = essentials(workspace.value, "max_pool", "max_splits", "positive", "negative");
  return {
    workspace: { ...now, rounds: [] },
    options: Object.fromEntries(OPTIONS.map((name) => [name, draft(`adviser.${name}`)])),
  };
}

/** An expected count, with no more digits than anyone would act on. */
export function amount(value: number): string {
  return significant(value, value < 10 ? 2 : value < 1000 ? 3 : 6).replace(/(,\d{3})\.\d+/, "$1");
}
