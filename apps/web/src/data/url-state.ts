import { useEffect, useState } from 'react';
import { useNavigate, useSearchParams } from 'react-router';

/** Changes parameters of the address; an empty text removes one. Any other change goes back to the first page. */
export function useSetParams(): (changes: Record<string, string>) => void {
  const navigate = useNavigate();
  return (changes) => {
    const params = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries({ page: '', ...changes })) {
      if (value) params.set(name, value);
      else params.delete(name);
    }
    void navigate({ search: params.toString(), hash: location.hash }, { replace: true, preventScrollReset: true });
  };
}

export function useParam(name: string): [string, (value: string) => void] {
  const [params] = useSearchParams();
  const set = useSetParams();
  return [params.get(name) ?? '', (value) => set({ [name]: value })];
}

export function usePage(): number {
  const page = Number(useParam('page')[0]);
  return Number.isInteger(page) && page > 1 ? page : 1;
}

/** The time as of which pipelines and templates are shown. Undefined for the present. */
export function useMoment(): string | undefined {
  const time = Date.parse(useParam('asOf')[0]);
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}

export function useDebounced<T>(value: T, milliseconds = 250): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), milliseconds);
    return () => clearTimeout(timer);
  }, [value, milliseconds]);
  return settled;
}
