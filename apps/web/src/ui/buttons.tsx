import { Check, Copy, type LucideIcon } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { useAction } from '../data/use-api';

export interface ButtonLook {
  label: string;
  /** For a button that a table repeats: whose it is. Only assistive technology shows it. */
  of?: string;
  icon?: LucideIcon;
  iconOnly?: boolean;
  primary?: boolean;
  quiet?: boolean;
  danger?: boolean;
}

export function Button({
  label,
  of,
  icon: Icon,
  iconOnly,
  primary,
  quiet,
  danger,
  ...props
}: ButtonLook & { disabled?: boolean; onClick: () => void }): ReactNode {
  const classes = ['button', primary && 'primary', quiet && 'quiet', danger && 'danger', iconOnly && 'icon'];
  const name = of ? `${label} ${of}` : label;
  return (
    <button
      type="button"
      className={classes.filter(Boolean).join(' ')}
      aria-label={name}
      title={iconOnly ? name : undefined}
      {...props}
    >
      {Icon && <Icon />}
      {!iconOnly && label}
    </button>
  );
}

/** For what needs no question first. A refusal appears beside it. */
export function ActionButton({ action, ...look }: ButtonLook & { action: () => unknown }): ReactNode {
  const { mutate, isPending, error } = useAction(action);
  return (
    <>
      <Button {...look} disabled={isPending} onClick={() => mutate()} />
      {error && (
        <span className="refusal" role="alert">
          {error.message}
        </span>
      )}
    </>
  );
}

/** Text to copy. */
export function Snippet({ text, label }: { text: string; label: string }): ReactNode {
  const content = useRef<HTMLPreElement>(null);
  const [copied, setCopied] = useState(false);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), 1500);
    } catch {
      // A page without HTTPS has no clipboard, so the reader presses the keys.
      if (content.current) getSelection()?.selectAllChildren(content.current);
    }
  };
  return (
    <div className="snippet">
      <pre ref={content}>{text}</pre>
      <Button
        quiet
        iconOnly
        icon={copied ? Check : Copy}
        label={copied ? 'Copied' : 'Copy'}
        of={label}
        onClick={() => void copy()}
      />
    </div>
  );
}
