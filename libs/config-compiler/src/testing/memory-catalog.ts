import { type Diagnostic, qualifiedName, resolveVersion, summarizeDiagnostic } from '@pawl/config-schema';
import type { JobVariant, Plan, TemplateKind } from '@pawl/contracts';
import { hash } from 'node:crypto';
import type { Compilation, CompileOptions } from '../compilation';
import { compilePipeline } from '../compile-pipeline';
import { compileJobTemplate } from '../screwdriver/compile-job-template';
import { compilePipelineTemplate } from '../screwdriver/compile-pipeline-template';
import type { PublishedTemplate, TemplateCatalog } from '../template-catalog';

/** For tests: a registry in memory, which takes files as text or as plain objects. */
export class MemoryCatalog implements TemplateCatalog {
  readonly published: (PublishedTemplate & { kind: TemplateKind })[] = [];
  readonly tags = new Map<string, string>();
  lookUps = 0;

  resolve(kind: TemplateKind, name: string, versionOrTag?: string): Promise<PublishedTemplate | undefined> {
    this.lookUps += 1;
    const named = this.published.filter((each) => each.kind === kind && each.name === name);
    const version = resolveVersion(
      versionOrTag,
      named.map((each) => each.version),
      this.tags,
    );
    return Promise.resolve(named.find((each) => each.version === version));
  }

  /** `label` is `namespace/name@1.2.3`. Gives the diagnostics, and publishes if there is no error. */
  async publish(kind: TemplateKind, label: string, config: object, rest: object = {}): Promise<Diagnostic[]> {
    const [fullName = '', version = ''] = label.split('@');
    const [namespace, name] = qualifiedName({ name: fullName }).split('/');
    const file = { namespace, name, version, description: 'd', maintainer: 'm@example.com', config, ...rest };
    const compile = kind === 'job' ? compileJobTemplate : compilePipelineTemplate;
    const { template, diagnostics } = await compile({ name: 'sd-template.yaml', content: JSON.stringify(file) }, this);
    const digest = hash('sha256', JSON.stringify(template ?? null));
    if (template) this.published.push({ kind, name: `${namespace}/${name}`, version, digest, content: template });
    return diagnostics;
  }

  compile(file: string | object, options?: CompileOptions): Promise<Compilation> {
    const content = typeof file === 'string' ? file : JSON.stringify(file);
    return compilePipeline({ name: 'screwdriver.yaml', content }, this, options);
  }

  async plan(file: string | object): Promise<Plan> {
    const { plan, diagnostics } = await this.compile(file);
    if (!plan) throw new Error(diagnostics.map(summarizeDiagnostic).join('\n'));
    return plan;
  }

  /** The first variant of each job. */
  async jobs(file: string | object): Promise<Record<string, JobVariant>> {
    return Object.fromEntries((await this.plan(file)).jobs.map(({ name, variants }) => [name, variants[0]]));
  }
}
