/** The one serialisable state behind the view, undo, storage and links (see state/workspace.py). */

/** A round as the run file holds it. Sample numbers in `members` count from 1. */
export interface Round {
  members: number[][];
  pool_names: string[];
  fingerprint?: string;
  /** One of 1, 0 and ? for each pool. */
  results: string;
  readings: Reading[];
  ct_cutoff: number | null;
  warnings: string[];
  bench_step: number;
}

export interface Reading {
  ct: number | null;
  valid: boolean;
  source: string;
}

export interface Layout {
  sample_plate: number;
  pool_plate: number;
  sample_order: "row" | "column";
  pool_order: "row" | "column";
  /** Volumes stay text while they are being typed. */
  transfer_volume: number | string;
  sample_volume: number | string | null;
  pool_capacity: number | string | null;
  pipette_by: "sample" | "pool";
}

const DEFAULT_FORM = {
  n: "12",
  m: "7",
  prior: "0.001",
  tpr: "0.99",
  tnr: "0.90",
  dilution: "",
  positive: "0.95",
  negative: "0.01",
  max_splits: "",
  max_pool: "",
  objective: "entropy",
  certainty: "0.95",
  strategy: "anneal",
  seconds: "5",
  seed: "0",
  method: "auto",
  epsilon: "",
};

/** Every field exactly as typed. Python reads and checks it. */
export type Form = typeof DEFAULT_FORM;

export interface Workspace {
  version: 1;
  name: string;
  form: Form;
  samples: string[];
  /** Never empty. */
  rounds: [Round, ...Round[]];
  layout: Layout;
  /** The text in the console. */
  script: string;
  /** What was typed into the side tools, by "tool.field". */
  drafts: Record<string, string>;
}

/** What a Python handler returns for a new design. */
export interface DesignMessage {
  samples: string[];
  round: Round;
}

export function numbered(count: number): string[] {
  return Array.from({ length: count }, (_, index) => String(index + 1));
}

export function newRound(members: number[][]): Round {
  return {
    members,
    pool_names: numbered(members.length),
    results: "?".repeat(members.length),
    readings: [],
    ct_cutoff: null,
    warnings: [],
    bench_step: 0,
  };
}

/** Twelve samples pooled by the rows and columns of a 3 x 4 grid, as something to start from. */
export function newWorkspace(): Workspace {
  const rows = [0, 4, 8].map((start) => [1, 2, 3, 4].map((step) => start + step));
  const columns = [1, 2, 3, 4].map((start) => [0, 4, 8].map((step) => start + step));
  return {
    version: 1,
    name: "",
    form: DEFAULT_FORM,
    samples: numbered(12),
    rounds: [newRound([...rows, ...columns])],
    layout: {
      sample_plate: 96,
      pool_plate: 96,
      sample_order: "row",
      pool_order: "row",
      transfer_volume: 20,
      sample_volume: null,
      pool_capacity: null,
      pipette_by: "sample",
    },
    script: "",
    drafts: {},
  };
}

/** A workspace from a link, a file or the store, with defaults for whatever it leaves out. */
export type PartialWorkspace = Partial<Omit<Workspace, "form">> & { form?: Partial<Form> };

export function completed(given: PartialWorkspace): Workspace {
  return { ...newWorkspace(), ...given, form: { ...DEFAULT_FORM, ...given.form } };
}

export function hasSampleIds(workspace: Workspace): boolean {
  return workspace.samples.some((id, index) => id !== String(index + 1));
}

export function hasResults(round: Round): boolean {
  return /[01]/.test(round.results) || round.readings.length > 0;
}

/** Whether anything has happened at the bench, so that the design describes real tubes. */
export function hasLabWork(workspace: Workspace): boolean {
  const [first, ...later] = workspace.rounds;
  return later.length > 0 || hasResults(first) || first.bench_step > 0;
}

const MODEL_FIELDS: (keyof Form)[] = ["n", "m", "prior", "tpr", "tnr", "dilution"];

/** The samples, rounds, model and these fields alone, so that other edits repeat no request. */
export function essentials(workspace: Workspace, ...fields: (keyof Form)[]): object {
  const form = Object.fromEntries(
    [...MODEL_FIELDS, ...fields].map((field) => [field, workspace.form[field]]),
  );
  const rounds = workspace.rounds.map((round) => ({ ...round, bench_step: 0 }));
  return { form, samples: workspace.samples, rounds };
}
