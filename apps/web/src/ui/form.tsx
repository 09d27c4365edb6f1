import type { ReactNode } from 'react';
import { useAction } from '../data/use-api';
import { Problem } from './states';

export interface FormValues {
  /** Empty for a field that is not there. */
  text(name: string): string;
  checked(name: string): boolean;
}

export function valuesOf(form: HTMLFormElement): FormValues {
  const data = new FormData(form);
  return { text: (name) => (data.get(name) as string | null) ?? '', checked: (name) => data.has(name) };
}

export interface FormProps {
  submit: string;
  danger?: boolean;
  /** The form cannot be sent as it stands. */
  blocked?: boolean;
  onSubmit: (form: FormValues) => unknown;
  onCancel?: () => void;
  children?: ReactNode;
}

/** After a refusal, the server's words appear and all that was typed is still there. */
export function Form({ submit, danger, blocked, onSubmit, onCancel, children }: FormProps): ReactNode {
  const { mutate, isPending, error } = useAction(onSubmit);
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        mutate(valuesOf(event.currentTarget));
      }}
    >
      {children}
      {error && <Problem error={error} />}
      <div className="row form-actions">
        {onCancel && (
          <button type="button" className="button" onClick={onCancel}>
            Cancel
          </button>
        )}
        <button type="submit" className={`button primary${danger ? ' danger' : ''}`} disabled={isPending || blocked}>
          {submit}
        </button>
      </div>
    </form>
  );
}
