/** A titled section of a view, with room for buttons beside the title. */
import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";

export function Card(props: {
  title: string;
  actions?: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <div class="card-head">
        <h2 id={id}>{props.title}</h2>
        {props.actions && <div class="row">{props.actions}</div>}
      </div>
      <div class="stack">{props.children}</div>
    </section>
  );
}

/** Headline numbers side by side. */
export function Figures(props: {
  figures: { label: string; value: string; note?: string }[];
}): JSX.Element {
  return (
    <dl class="figures">
      {props.figures.map(({ label, value, note }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd class="figure">{value}</dd>
          {note && <dd class="help">{note}</dd>}
        </div>
      ))}
    </dl>
  );
}

/** Lets a wide table scroll sideways, by keyboard too. */
export function Scroller(props: { label: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="scroller" role="group" aria-label={props.label} tabIndex={0}>
      {props.children}
    </div>
  );
}
