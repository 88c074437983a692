/** What the handler "studies.simulate" answers (see studies/output.py). */

/** A share with its 95% interval, which has no width if the share is exact. */
export interface Rate {
  value: number;
  low: number;
  high: number;
}

export interface Point {
  threshold: number;
  sensitivity: Rate;
  false_alarms: Rate;
  precision: Rate;
}

export interface SampleFigures {
  id: string;
  sensitivity: Rate | null;
  specificity: Rate | null;
  retest: number;
  matched_sensitivity: Rate | null;
  missed_more: boolean | null;
  worse: boolean | null;
  /** Pairs of sensitivity and precision. */
  curve: [number, number][];
}

export interface Study {
  method: "exact" | "simulated";
  sensitivity: Rate | null;
  specificity: Rate | null;
  ppv: Rate | null;
  npv: Rate | null;
  retest: Rate | null;
  confirmed: Rate | null;
  roc_area: Rate | null;
  average_precision: Rate | null;
  curve: Point[];
  samples: SampleFigures[];
  warnings: string[];
  individual: { sensitivity: number; specificity: number; ppv: number | null };
  basis: string;
  /** What the flags come to, in sentences. */
  fairness: string[];
}
