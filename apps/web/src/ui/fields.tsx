import { Search } from 'lucide-react';
import { type ComponentProps, type ReactNode, useEffect, useId, useRef, useState } from 'react';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

function Frame({
  label,
  hint,
  control,
}: Labelled & { control: (ids: { id: string; 'aria-describedby'?: string }) => ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {control({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Field({ label, hint, ...props }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Frame
      label={label}
      hint={hint}
      control={(ids) => <input autoComplete="off" spellCheck={false} {...ids} {...props} />}
    />
  );
}

/** Without a limit, a browser takes years of six digits, which are no time to the API. */
export function TimeField(props: ComponentProps<typeof Field>): ReactNode {
  return <Field type="datetime-local" max="9999-12-30T00:00" {...props} />;
}

export function TextArea({ label, hint, ...props }: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Frame label={label} hint={hint} control={(ids) => <textarea rows={3} spellCheck={false} {...ids} {...props} />} />
  );
}

/** An option is its value, or its value and its text. */
type Option = string | readonly [string, string];

export function Select({
  label,
  hint,
  options,
  ...props
}: Labelled & ComponentProps<'select'> & { options: readonly Option[] }): ReactNode {
  const choices = options.map((option) => {
    const [value, text] = typeof option === 'string' ? [option, option] : option;
    return (
      <option key={value} value={value}>
        {text}
      </option>
    );
  });
  return (
    <Frame
      label={label}
      hint={hint}
      control={(ids) => (
        <select {...ids} {...props}>
          {choices}
        </select>
      )}
    />
  );
}

export function Checkbox({ label, hint, ...props }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <label className="checkbox">
      <input type="checkbox" {...props} />
      <span>
        {label}
        {hint && <small>{hint}</small>}
      </span>
    </label>
  );
}

/** Tells of its text after a pause in the typing. */
export function SearchBox({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange: (value: string) => void;
}): ReactNode {
  const [draft, setDraft] = useState(value);
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>(undefined);
  useEffect(() => {
    if (document.activeElement !== input.current) setDraft(value);
  }, [value]);
  useEffect(() => () => clearTimeout(timer.current), []);
  const type = (text: string): void => {
    setDraft(text);
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => onChange(text.trim()), 200);
  };
  return (
    <div className="search">
      <Search />
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        maxLength={200}
        value={draft}
        onChange={({ target }) => type(target.value)}
      />
    </div>
  );
}
