import type { StoredEvent } from '@pawl/contracts';
import type { AnyTable, Tables } from '@pawl/database';
import type { Fact } from '@pawl/decider';

type Projection<E extends Fact> = (data: E, tables: Tables, event: StoredEvent<E>) => Promise<unknown>;

interface ViewDefinition<E extends Fact> {
  readonly name: string;
  /** Raise it when a projection changes its results. That, or a changed table, rebuilds the view at the next start. */
  readonly revision?: number;
  /** The service whose events feed the view, if it is another one. */
  readonly source?: string;
  readonly tables: readonly AnyTable[];
  readonly on: { readonly [Type in E['type']]?: Projection<Extract<E, { type: Type }>> };
}

export interface View extends Omit<ViewDefinition<Fact>, 'on'> {
  readonly on: Readonly<Record<string, Projection<Fact> | undefined>>;
}

/** A view is a function of events alone: its projections read nothing but the event and the view's own tables. */
export function defineView<E extends Fact>(definition: ViewDefinition<E>): View {
  return definition as View;
}

export async function project(views: readonly View[], event: StoredEvent, tables: Tables): Promise<void> {
  for (const view of views) {
    const projection = view.on[event.type];
    if (projection) await projection(event.data, tables, event);
  }
}
