/** Draws the visible part of a design on a canvas: pools down, samples across. */
import type { Round } from "../../state/workspace";

export interface Geometry {
  /** The width and height of a cell, and the space kept for the labels, in CSS pixels. */
  cellWidth: number;
  cellHeight: number;
  left: number;
  top: number;
}

/** Counted from 0. Sample -1 is the pool's result. */
export interface Cell {
  pool: number;
  sample: number;
}

export interface Picture {
  samples: readonly string[];
  round: Round;
  members: readonly ReadonlySet<number>[];
  geometry: Geometry;
  marked: Cell | null;
}

const FONT = "11px system-ui, sans-serif";
const LETTER_WIDTH = 6.6;
const MOST_LETTERS = 14;
const RESULT_WIDTH = 30;

function longest(names: readonly string[]): number {
  return Math.min(MOST_LETTERS, Math.max(...names.map((name) => name.length)));
}

function shortened(name: string): string {
  return name.length > MOST_LETTERS ? `…${name.slice(1 - MOST_LETTERS)}` : name;
}

function upright(samples: readonly string[], cellWidth: number): boolean {
  return longest(samples) * LETTER_WIDTH + 3 <= cellWidth;
}

export function geometryFor(samples: readonly string[], round: Round, width: number): Geometry {
  const left = Math.ceil(longest(round.pool_names) * LETTER_WIDTH) + RESULT_WIDTH + 16;
  const cellWidth = Math.max(16, Math.min(34, Math.floor((width - left) / samples.length)));
  const top = upright(samples, cellWidth) ? 22 : Math.ceil(longest(samples) * LETTER_WIDTH) + 12;
  return { cellWidth, cellHeight: Math.max(24, cellWidth), left, top };
}

/** The cell under a point of the canvas, if there is one. */
export function cellAt(picture: Picture, x: number, y: number, scrolled: Element): Cell | null {
  const { cellWidth, cellHeight, left, top } = picture.geometry;
  const pool = Math.floor((y - top + scrolled.scrollTop) / cellHeight);
  const sample = x < left ? -1 : Math.floor((x - left + scrolled.scrollLeft) / cellWidth);
  const inside = y >= top && pool < picture.members.length && sample < picture.samples.length;
  return inside ? { pool, sample } : null;
}

function visible(scrolled: number, extent: number, size: number, count: number): number[] {
  const first = Math.max(0, Math.floor(scrolled / size));
  const last = Math.min(count, Math.ceil((scrolled + extent) / size));
  return Array.from({ length: Math.max(0, last - first) }, (_, step) => first + step);
}

const RESULT_LOOKS: Record<string, [sign: string, ink: string, wash: string]> = {
  "1": ["+", "positive", "positive-soft"],
  "0": ["−", "negative", "negative-soft"],
  "?": ["?", "muted", "sunken"],
};

export function draw(canvas: HTMLCanvasElement, picture: Picture, scrolled: Element): void {
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const { samples, round, members, marked } = picture;
  const { cellWidth, cellHeight, left, top } = picture.geometry;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const pixels = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== pixels[0]) canvas.width = pixels[0] ?? 0;
  if (canvas.height !== pixels[1]) canvas.height = pixels[1] ?? 0;
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);

  const style = getComputedStyle(canvas);
  const use = (token: string): void => {
    pen.fillStyle = pen.strokeStyle = style.getPropertyValue(`--${token}`);
  };
  const { scrollLeft, scrollTop } = scrolled;
  const x = (sample: number): number => left + sample * cellWidth - scrollLeft;
  const y = (pool: number): number => top + pool * cellHeight - scrollTop;
  const columns = visible(scrollLeft, width - left, cellWidth, samples.length);
  const rows = visible(scrollTop, height - top, cellHeight, members.length);
  const [right, bottom] = [x(samples.length), y(members.length)];

  const drawCells = (): void => {
    use("sunken");
    for (const pool of rows) pen.fillRect(left, y(pool) + 1, right - left, cellHeight - 2);
    use("accent-soft");
    if (marked) pen.fillRect(left, y(marked.pool) + 1, right - left, cellHeight - 2);
    if (marked && marked.sample >= 0) pen.fillRect(x(marked.sample), top, cellWidth, bottom - top);
    use("surface");
    for (const sample of columns) pen.fillRect(x(sample) - 1, top, 2, height);
    use("accent");
    for (const pool of rows) {
      for (const sample of columns.filter((each) => members[pool]?.has(each + 1))) {
        pen.beginPath();
        pen.arc(x(sample + 0.5), y(pool + 0.5), cellWidth * 0.3 + 0.5, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  };

  const drawPoolLabels = (): void => {
    use("surface");
    pen.fillRect(0, 0, left - 1, height);
    for (const pool of rows) {
      const [sign, ink, wash] = RESULT_LOOKS[round.results.charAt(pool)] ?? ["", "", ""];
      use(wash);
      pen.fillRect(left - RESULT_WIDTH - 4, y(pool) + 2, RESULT_WIDTH - 2, cellHeight - 4);
      use(ink);
      pen.font = `bold ${FONT.replace("11", "14")}`;
      pen.textAlign = "center";
      pen.fillText(sign, left - RESULT_WIDTH / 2 - 5, y(pool + 0.5) + 1);
      use("muted");
      pen.font = FONT;
      pen.textAlign = "right";
      pen.fillText(
        shortened(round.pool_names[pool] ?? ""),
        left - RESULT_WIDTH - 10,
        y(pool + 0.5),
      );
    }
  };

  const drawSampleLabels = (): void => {
    use("surface");
    pen.fillRect(0, 0, width, top);
    use("muted");
    const level = upright(samples, cellWidth);
    pen.font = FONT;
    pen.textAlign = level ? "center" : "left";
    for (const sample of columns.filter((each) => x(each + 0.3) >= left)) {
      pen.save();
      pen.translate(x(sample + 0.5), level ? top / 2 : top - 5);
      if (!level) pen.rotate(-Math.PI / 2);
      pen.fillText(shortened(samples[sample] ?? ""), 0, 0);
      pen.restore();
    }
  };

  pen.clearRect(0, 0, width, height);
  pen.textBaseline = "middle";
  drawCells();
  drawPoolLabels();
  if (marked) {
    use("text");
    pen.lineWidth = 1.5;
    const onResult = marked.sample < 0;
    const [start, span] = onResult
      ? [left - RESULT_WIDTH - 5, RESULT_WIDTH]
      : [x(marked.sample), cellWidth];
    if (onResult || start >= left) pen.strokeRect(start, y(marked.pool) + 1, span, cellHeight - 2);
  }
  drawSampleLabels();
}
