import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { Button, type ButtonLook } from './buttons';
import { Field } from './fields';
import { Form, type FormProps, type FormValues } from './form';

/** The browser's own dialog, which holds the focus and closes on Escape. */
export function Dialog({
  title,
  wide,
  onClose,
  children,
}: {
  title: string;
  wide?: boolean;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    if (!dialog.current?.open) dialog.current?.showModal();
    return () => opener?.focus();
  }, []);
  return (
    <dialog ref={dialog} className={wide ? 'wide' : undefined} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}

/** A button that opens a form, which closes when it has been accepted. */
export function DialogButton({
  title,
  submit,
  onSubmit,
  children,
  ...look
}: ButtonLook & Pick<FormProps, 'onSubmit' | 'children'> & { title?: string; submit?: string }): ReactNode {
  const [open, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  const send = async (form: FormValues): Promise<void> => {
    await onSubmit(form);
    close();
  };
  return (
    <>
      <Button {...look} onClick={() => setOpen(true)} />
      {open && (
        <Dialog title={title ?? [look.label, look.of].join(' ')} onClose={close}>
          <Form submit={submit ?? look.label} danger={look.danger} onSubmit={send} onCancel={close}>
            {children}
          </Form>
        </Dialog>
      )}
    </>
  );
}

/** For what cannot be undone: the form is sent only once the name has been typed. */
export function ConfirmName({ name }: { name: string }): ReactNode {
  const pattern = name.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
  return <Field label={`Type ${name} to confirm`} required pattern={pattern} title={name} />;
}
