import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { useSetParams } from '../data/url-state';
import { Field, TimeField } from '../ui/fields';
import { valuesOf } from '../ui/form';
import { fromLocalInput, toLocalInput } from '../ui/format';

interface Filter {
  name: string;
  label: string;
  placeholder: string;
  required?: boolean;
}

/** Text filters and a span of time, kept in the address under their names, `from` and `to`. */
export function Filters({ filters, submit }: { filters: Filter[]; submit: string }): ReactNode {
  const [params] = useSearchParams();
  const set = useSetParams();
  return (
    <form
      key={params.toString()}
      className="row filters"
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        const form = valuesOf(event.currentTarget);
        const texts = Object.fromEntries(filters.map(({ name }) => [name, form.text(name).trim()]));
        set({ ...texts, from: fromLocalInput(form.text('from')), to: fromLocalInput(form.text('to')) });
      }}
    >
      {filters.map((filter) => (
        <Field key={filter.name} {...filter} defaultValue={params.get(filter.name) ?? ''} />
      ))}
      <TimeField label="From" name="from" defaultValue={toLocalInput(params.get('from') ?? '').slice(0, 16)} />
      <TimeField label="To" name="to" defaultValue={toLocalInput(params.get('to') ?? '').slice(0, 16)} />
      <button type="submit" className="button">
        {submit}
      </button>
    </form>
  );
}

/** The named parameters of the address that are set. */
export function useFilters<Name extends string>(...names: Name[]): Partial<Record<Name, string>> {
  const [params] = useSearchParams();
  return Object.fromEntries(names.map((name) => [name, params.get(name) || undefined])) as Partial<
    Record<Name, string>
  >;
}
