/** Numbers and lists as people read them. */

export function count(value: number): string {
  return value.toLocaleString("en-US");
}

/** "1 pool", "1,200 pools". */
export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

export function significant(value: number, digits = 4): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

/** A probability as a percentage. Only 0 and 1 themselves are shown as 0% and 100%. */
export function percent(value: number): string {
  if (value > 0 && value < 0.00001) return "<0.001%";
  if (value < 1 && value > 0.9999) return ">99.99%";
  const digits = value > 0.99 ? 4 : value < 0.1 ? 2 : 3;
  return `${significant(100 * value, digits)}%`;
}

/** "a, b, c and 4 more". */
export function listed(items: readonly string[], most = 12): string {
  const rest = items.length - most;
  return items.slice(0, most).join(", ") + (rest > 0 ? ` and ${count(rest)} more` : "");
}
