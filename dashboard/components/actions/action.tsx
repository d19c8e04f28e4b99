import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { createPortal } from 'react-dom';
import { Dialog, Form } from '../form.tsx';

interface Props<Result> {
  label: ReactNode;
  /** The dialog's heading. In a table's row, it also tells the button from its neighbours. */
  title: string;
  submit: string;
  look?: 'primary' | 'danger';
  inRow?: boolean;
  /** `value` gives a field's trimmed text. `report` shows a job's progress, from 0 to 1. */
  run(value: (name: string) => string, report: (progress: number) => void): Promise<Result>;
  /** Keeps the dialog open afterwards, as for a secret that is shown once. */
  outcome?(result: Result): ReactNode;
  children: ReactNode;
}

function ActionDialog<Result>(props: Props<Result> & { onClose(): void }): ReactNode {
  const { title, submit, look, run, outcome, onClose, children } = props;
  const [progress, setProgress] = useState<number>();
  const action = useMutation({
    mutationFn: (value: (name: string) => string) => run(value, setProgress),
    gcTime: 0,
  });
  return (
    <Dialog title={title} onClose={onClose}>
      {action.isSuccess && outcome ? (
        <Form action={action} submit="Done" onSubmit={onClose}>
          {outcome(action.data)}
        </Form>
      ) : (
        <Form
          action={action}
          submit={submit}
          danger={look === 'danger'}
          onCancel={action.isPending ? undefined : onClose}
          onSubmit={(value) => action.mutate(value, { onSuccess: outcome ? undefined : onClose })}
        >
          {children}
          {action.isPending && progress !== undefined && (
            <label className="field">
              This takes a while, and goes on if you leave.
              <progress value={progress || undefined} />
            </label>
          )}
        </Form>
      )}
    </Dialog>
  );
}

/** A button that opens a form, or a confirmation, and sends it. */
export function Action<Result>(props: Props<Result>): ReactNode {
  const { label, title, look, inRow } = props;
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        className={inRow ? undefined : look}
        aria-label={inRow ? title : undefined}
        onClick={() => setOpen(true)}
      >
        {label}
      </button>
      {/* Outside the table, whose cells neither wrap nor align as a form does. */}
      {isOpen && createPortal(<ActionDialog {...props} onClose={() => setOpen(false)} />, document.body)}
    </>
  );
}
