import { type ComponentProps, type ReactNode, useEffect, useId, useRef } from 'react';
import { Problem } from './states.tsx';

export function Field({ label, ...input }: { label: string } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="field">
      {label}
      <input {...input} />
    </label>
  );
}

export function Checkbox({ label, ...input }: { label: string } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="checkbox">
      <input type="checkbox" {...input} /> {label}
    </label>
  );
}

type SelectProps = { label: string; options: { id: string; name: string }[] } & ComponentProps<'select'>;

export function Select({ label, options, ...select }: SelectProps): ReactNode {
  return (
    <label className="field">
      {label}
      <select {...select}>
        {options.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}

interface FormProps {
  action: { isPending: boolean; error: unknown };
  submit: string;
  quiet?: boolean;
  danger?: boolean;
  disabled?: boolean;
  /** `value` gives a field's trimmed text. */
  onSubmit(value: (name: string) => string, form: HTMLFormElement): void;
  onCancel?(): void;
  children?: ReactNode;
}

export function Form({ action, submit, quiet, danger, disabled, onSubmit, onCancel, children }: FormProps): ReactNode {
  const look = danger ? 'danger' : 'primary';
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        const fields = new FormData(event.currentTarget);
        if (!action.isPending) onSubmit((name) => `${fields.get(name) ?? ''}`.trim(), event.currentTarget);
      }}
    >
      {children}
      <Problem error={action.error} />
      <div className="actions">
        {onCancel && (
          <button type="button" onClick={onCancel}>
            Cancel
          </button>
        )}
        <button type="submit" className={quiet ? undefined : look} disabled={disabled} aria-disabled={action.isPending}>
          {submit}
        </button>
      </div>
    </form>
  );
}

/** Open for as long as it is rendered. */
export function Dialog({
  title,
  wide,
  onClose,
  children,
}: {
  title: string;
  wide?: boolean;
  onClose(): void;
  children: ReactNode;
}): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    return () => opener?.focus();
  }, []);
  return (
    <dialog ref={dialog} className={wide ? 'wide' : undefined} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}
