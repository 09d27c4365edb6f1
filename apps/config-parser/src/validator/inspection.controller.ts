import { Controller } from '@nestjs/common';
import { compileJobTemplate, compilePipeline, compilePipelineTemplate, identifyFile } from '@pawl/config-compiler';
import {
  type InspectedKind,
  type Inspection,
  inspectionApi as api,
  stepOutlinesOf,
  type WorkflowGraph,
} from '@pawl/contracts';
import { Handles, type Input } from '@pawl/service-kit';
import { Catalog } from '../catalog/catalog';

// A name that says nothing leaves the dialect to the content.
const FILE_NAMES = { screwdriver: 'screwdriver.yaml', cnb: '.cnb.yml', pipeline: 'pipeline.yaml' };

@Controller()
export class InspectionController {
  constructor(private readonly catalog: Catalog) {}

  @Handles(api.inspect)
  async inspect({ body }: Input<typeof api.inspect>): Promise<Inspection> {
    const content = body.yaml;
    const kind = body.kind ?? identifyFile({ name: FILE_NAMES.pipeline, content }).kind;
    if (kind === 'job-template' || kind === 'pipeline-template') return this.template(kind, content);
    const source = { name: FILE_NAMES[kind], content };
    const { plan, diagnostics, explanation } = await compilePipeline(source, this.catalog.current(), { explain: true });
    const outlines = plan && stepOutlinesOf(plan);
    const jobs = explanation?.map((job) => ({ ...job, outline: outlines?.get(job.name) }));
    return { kind: kind === 'pipeline' ? plan?.dialect : kind, diagnostics, graph: plan?.graph, jobs };
  }

  private async template(kind: InspectedKind, content: string): Promise<Inspection> {
    const compile = kind === 'job-template' ? compileJobTemplate : compilePipelineTemplate;
    const { template, shown, diagnostics } = await compile(
      { name: 'sd-template.yaml', content },
      this.catalog.current(),
    );
    if (!template) return { kind, diagnostics };
    const { workflowGraph: graph, ...expanded } = shown as { workflowGraph?: WorkflowGraph };
    return { kind, diagnostics, graph, template: expanded };
  }
}
