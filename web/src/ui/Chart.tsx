/** An Observable Plot chart as wide as its place. The library is fetched with the first chart. */
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import type * as PlotModule from "./plot";
import { useWidth } from "./width";

export type Plot = typeof PlotModule;
export type PlotOptions = NonNullable<Parameters<Plot["plot"]>[0]>;

/** Colours for series, which follow the theme. Pair them with a dash or a symbol. */
export const SERIES = [1, 2, 3, 4, 5, 6, 7].map((number) => `var(--series-${String(number)})`);

export function Chart(props: {
  /** What the chart shows, for those who cannot see it. */
  label: string;
  options: (plot: Plot, width: number) => PlotOptions;
}): JSX.Element {
  const place = useRef<HTMLDivElement>(null);
  const width = useWidth(place);
  const [library, setLibrary] = useState<Plot | null>(null);
  useEffect(() => {
    void import("./plot").then(setLibrary);
  }, []);
  useEffect(() => {
    if (!library || width === 0) return;
    const chart = library.plot({ width, height: 260, ...props.options(library, width) });
    // The content security policy forbids Plot's style elements; parts.css stands in for them.
    for (const style of chart.querySelectorAll("style")) style.remove();
    for (const mark of chart.querySelectorAll("[aria-label]")) mark.removeAttribute("aria-label");
    place.current?.replaceChildren(chart);
  }, [library, width, props.options]);
  return <div class="chart" ref={place} role="img" aria-label={props.label} />;
}
