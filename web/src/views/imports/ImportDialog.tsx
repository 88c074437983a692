/** Load a sample list, a design, results or rates from a file, a drop or a paste. */
import "./imports.css";

import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { Dialog } from "../../ui/Dialog";
import { type Kind, WORDS } from "./kinds";
import { Review } from "./Review";
import { SourcePicker } from "./SourcePicker";

export function ImportDialog(props: {
  kind: Kind;
  file?: File | undefined;
  onClose: () => void;
}): JSX.Element {
  const [{ file, attempt }, setSource] = useState({ file: props.file, attempt: 0 });
  const [pasted, setPasted] = useState("");
  const take = (next?: File): void => setSource({ file: next, attempt: attempt + 1 });
  const takeText = (text: string): void => {
    setPasted(text);
    take(new File([text], "Pasted cells"));
  };
  const receive = (event: Event, data: DataTransfer | null): void => {
    const text = data?.getData("text/plain") ?? "";
    const [given] = data?.files ?? [];
    // A spreadsheet also puts a picture of the cells on the clipboard.
    if (given && !(text && given.type.startsWith("image/"))) take(given);
    else if (text.trim()) takeText(text);
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div
      class="import"
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => receive(event, event.dataTransfer)}
      onPaste={(event) => {
        const isTyping = (event.target as Element).closest("input, textarea") !== null;
        if (!isTyping) receive(event, event.clipboardData);
      }}
    >
      <Dialog title={WORDS[props.kind].title} wide onClose={props.onClose}>
        {file ? (
          <>
            <div class="row">
              <strong class="import-name">{file.name}</strong>
              <button class="link" onClick={() => take()}>
                Choose something else
              </button>
            </div>
            <Review key={attempt} kind={props.kind} file={file} onClose={props.onClose} />
          </>
        ) : (
          <SourcePicker kind={props.kind} text={pasted} onFile={take} onText={takeText} />
        )}
      </Dialog>
    </div>
  );
}
