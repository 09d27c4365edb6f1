import { closest, didYouMean, enumerate, parseReference, quote, type Report, splitName } from '@pawl/config-schema';
import type { TemplateKind } from '@pawl/contracts';
import type { Alternatives, TemplateCatalog } from '../template-catalog';
import { errorAt, labelOf, type ResolvedTemplate, type Site, warningAt } from './layer';

const MOST_SUGGESTIONS = 10;

/** Asks the catalog once for each distinct reference of a compilation, and reports at the lines that hold it. */
export class TemplateResolver {
  private readonly answers = new Map<string, { template?: ResolvedTemplate; alternatives?: Alternatives }>();
  private failures = 0;

  constructor(
    private readonly catalog: TemplateCatalog,
    private readonly report: Report,
  ) {}

  async resolve(kind: TemplateKind, requested: string, site: Site): Promise<ResolvedTemplate | undefined> {
    const { name, versionOrTag } = parseReference(requested);
    const key = `${kind} ${requested}`;
    let answer = this.answers.get(key);
    if (!answer) {
      const found = await this.catalog.resolve(kind, name, versionOrTag);
      const suggest = !found && ++this.failures <= MOST_SUGGESTIONS;
      answer = {
        template: found && { requested, ...found },
        alternatives: suggest ? await this.catalog.alternatives?.(kind, name) : undefined,
      };
      this.answers.set(key, answer);
    }
    const { template, alternatives } = answer;
    if (!template) {
      const message = `the ${kind} template ${quote(requested)} does not exist`;
      errorAt(this.report, 'unknown-template', site, message, {
        note: site.note ?? alternatives?.note,
        help: () => alternatives && suggestion(requested, alternatives),
      });
      return undefined;
    }
    if (template.deprecation !== undefined)
      warningAt(
        this.report,
        'deprecated-template',
        site,
        `${labelOf(template)} is deprecated: ${template.deprecation}`,
      );
    if (versionOrTag === undefined) {
      const message = `${quote(requested)} names no version, so any new major version will be used at once`;
      const help = `write "${requested}@${template.version.split('.')[0]}", or name a tag`;
      warningAt(this.report, 'unversioned-template', site, message, { help });
    }
    return template;
  }
}

function suggestion(requested: string, { versionsAndTags, names }: Alternatives): string | undefined {
  const { name, versionOrTag = '' } = parseReference(requested);
  if (versionsAndTags.length > 0) {
    const tags = versionsAndTags.filter((each) => !/^\d/.test(each));
    return didYouMean(versionOrTag, tags) ?? `${name} has ${enumerate(versionsAndTags)}`;
  }
  const guess = closest(name, names) ?? names.find((each) => splitName(each).name === splitName(name).name);
  return guess && `did you mean ${quote(guess)}?`;
}

/** The variables that tell a build which template it runs. */
export function templateVariables(
  prefix: string,
  template: ResolvedTemplate,
  fullName: string,
): Record<string, string> {
  const { namespace, name } = splitName(template.name);
  return {
    [`${prefix}_FULLNAME`]: fullName,
    [`${prefix}_NAME`]: name,
    [`${prefix}_NAMESPACE`]: namespace,
    [`${prefix}_VERSION`]: template.version,
  };
}
