import { Upload } from 'lucide-react';
import { type DragEvent, type ReactNode, useState } from 'react';
import { plural, size } from '../../format.ts';

const NAMES_SHOWN = 5;

const isSame = (a: File, b: File): boolean =>
  a.name === b.name && a.size === b.size && a.lastModified === b.lastModified;

function describe(files: File[]): string {
  const names = files.slice(0, NAMES_SHOWN).map((file) => file.name);
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  return `${plural(files.length, 'file')}, ${size(bytes)}: ${names.join(', ')}${files.length > names.length ? ', …' : ''}`;
}

interface Props {
  files: File[];
  disabled: boolean;
  onChange(files: File[]): void;
}

/** Each drop or choice adds to the files so far. */
export function DropZone({ files, disabled, onChange }: Props): ReactNode {
  const [isOver, setOver] = useState(false);
  function add(more: FileList | null): void {
    const added = [...(more ?? [])].filter((file) => !files.some((known) => isSame(known, file)));
    if (!disabled && added.length > 0) onChange([...files, ...added]);
  }
  function hover(event: DragEvent, isInside: boolean): void {
    event.preventDefault();
    setOver(isInside);
  }
  return (
    <>
      <label
        className={isOver ? 'drop-zone over' : 'drop-zone'}
        onDragOver={(event) => hover(event, true)}
        onDragLeave={(event) => hover(event, false)}
        onDrop={(event) => {
          hover(event, false);
          add(event.dataTransfer.files);
        }}
      >
        <Upload />
        <strong>Drop log files here, or choose them</strong>
        <span className="muted">CSV, JSON or text, plain or gzip. Up to 1,000 files of 2,000 MB each.</span>
        <input
          className="unseen"
          type="file"
          multiple
          disabled={disabled}
          onChange={({ target }) => {
            add(target.files);
            // Otherwise choosing the same file again would be no change.
            target.value = '';
          }}
        />
      </label>
      {files.length > 0 && (
        <p className="facts">
          {describe(files)}
          <button type="button" disabled={disabled} onClick={() => onChange([])}>
            Clear
          </button>
        </p>
      )}
    </>
  );
}
