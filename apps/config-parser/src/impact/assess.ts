import {
  compileRecorded,
  type PublishedTemplate,
  type RecordedSource,
  type TemplateCatalog,
} from '@pawl/config-compiler';
import type { Diagnostic } from '@pawl/config-schema';
import { isVersionRange, type OfTemplate, type PipelineImpact, versionRank } from '@pawl/contracts';
import { planDifferences } from './differences';

/** A tag is pointed at a version which, if `publishes`, does not exist yet. */
export interface Change extends OfTemplate {
  tag: string;
  to: PublishedTemplate;
  publishes: boolean;
}

export type Assessment = Pick<PipelineImpact, 'impact' | 'differences' | 'diagnostics'>;

function leadsToChange({ tag, to, publishes }: Change, reference?: string, present?: PublishedTemplate): boolean {
  if (reference !== undefined && !isVersionRange(reference)) return reference === tag;
  if (!publishes || reference === undefined) return publishes;
  const rank = versionRank(to.version);
  return rank.startsWith(versionRank(reference)) && (!present || rank > versionRank(present.version));
}

// Messages name the template's version, so the same warning reads differently after the change.
const identityOf = ({ code, at, message }: Diagnostic): string =>
  JSON.stringify([code, at?.line, at?.column, message.replace(/@\d+\.\d+\.\d+/g, '')]);

/** Compiles a file with and without the change. Gives undefined if the file does not pick it up. */
export async function assess(
  source: RecordedSource,
  catalog: TemplateCatalog,
  change: Change,
): Promise<Assessment | undefined> {
  let pickedUp = false;
  const after = await compileRecorded(source, {
    async resolve(kind, name, reference) {
      const present = await catalog.resolve(kind, name, reference);
      if (kind !== change.kind || name !== change.name || !leadsToChange(change, reference, present)) return present;
      pickedUp = true;
      return change.to;
    },
  });
  if (!pickedUp) return undefined;

  const before = await compileRecorded(source, catalog);
  const known = new Set(before.diagnostics.map(identityOf));
  const diagnostics = after.diagnostics.filter((each) => each.severity === 'error' || !known.has(identityOf(each)));
  if (!after.plan) return { impact: before.plan ? 'broken' : 'already-broken', differences: [], diagnostics };
  if (!before.plan) return { impact: 'fixed', differences: [], diagnostics };
  const differences = planDifferences(before.plan, after.plan);
  return { impact: differences.length > 0 ? 'changed' : 'unchanged', differences, diagnostics };
}
