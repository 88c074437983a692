/** Asks Python for a file or a printout, and hands it to the browser. */
import "./exports.css";

import type { JSX } from "preact";

import { type Task, useTask } from "../../state/task";
import { download, type FileMessage } from "../../ui/files";
import { Menu, type MenuItem } from "../../ui/Menu";
import { TaskStatus } from "../../ui/TaskStatus";
import { type Printable, printDocument } from "./printing";

export interface Exported extends FileMessage {
  notes: string[];
}

export interface Exporter {
  task: Task<unknown>;
  save: (payload: object) => Promise<Exported | null>;
  print: (what: "sheet" | "report", payload: object) => Promise<void>;
}

export function useExporter(): Exporter {
  const task = useTask<unknown>();
  return {
    task,
    async save(payload) {
      const file = (await task.start("exports.file", payload)) as Exported | null;
      if (file) download(file);
      return file;
    },
    async print(what, payload) {
      const printable = (await task.start(`exports.${what}`, payload)) as Printable | null;
      if (printable) printDocument(printable);
    },
  };
}

/** A menu for a card's row of buttons. Progress and errors float at the foot of the window. */
export function ExportMenu(props: { exporter: Exporter; items: MenuItem[] }): JSX.Element {
  const { task } = props.exporter;
  return (
    <>
      <Menu label="Export" items={props.items} />
      {(task.running.value || task.error.value) && (
        <div class={task.error.value ? "export-status stack" : "export-status waiting"}>
          <TaskStatus task={task} label="Exporting" />
          {task.error.value && <button onClick={() => task.reset()}>Close</button>}
        </div>
      )}
    </>
  );
}
