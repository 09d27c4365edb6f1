import { pipelineApi } from '@pawl/contracts';
import { TestRepository } from '@pawl/testing';
import { closedLoop, times } from '../measure';
import { Pipeline } from '../pipeline';
import type { Server } from '../server';
import { fileOnTemplates, publish, publisherOn, STEPS, TEMPLATES } from '../templates';
import { copyRun } from './copy-run';

const JOBS = 5;
const WORKERS = 8;
const VERSIONS_PER_TEMPLATE = 10;

export interface Size {
  pipelines: number;
  versions: number;
  events: number;
}

/** Pipelines and templates come in through the API. The runs are copies of a real one, written straight into the logs. */
export class Population {
  private readonly pipelineIds: number[];
  private versions = TEMPLATES * VERSIONS_PER_TEMPLATE;

  private constructor(
    private readonly server: Server,
    private readonly checkoutUrl: string,
    readonly first: Pipeline,
  ) {
    this.pipelineIds = [first.id];
  }

  /** Each pipeline is a folder of one repository. */
  static async seed(server: Server, maxPipelines: number): Promise<Population> {
    await publisherOn(server);
    const files = times(maxPipelines, (n) => [`app${n}/screwdriver.yaml`, fileOnTemplates(JOBS, n)] as const);
    const { checkoutUrl } = new TestRepository(Object.fromEntries(files));
    const { id } = await server.admin.call(pipelineApi.create, { body: { checkoutUrl, rootDir: 'app0' } });
    const first = await Pipeline.open(server, id);
    await first.runChain(STEPS);
    return new Population(server, checkoutUrl, first);
  }

  /** The views lack the copied runs until they are rebuilt. */
  async grow({ pipelines, versions, events }: Size): Promise<void> {
    const { server, checkoutUrl, pipelineIds } = this;
    const known = pipelineIds.length;
    await closedLoop(WORKERS, { count: Math.round(pipelines) - known }, async (_, serial) => {
      const body = { checkoutUrl, rootDir: `app${known + serial}` };
      pipelineIds.push((await server.admin.call(pipelineApi.create, { body })).id);
    });
    const publisher = await publisherOn(server);
    await closedLoop(WORKERS, { count: versions - this.versions }, () =>
      publish(publisher, `more${Math.floor(this.versions++ / VERSIONS_PER_TEMPLATE)}`),
    );
    await server.settled();
    await server.stop();
    copyRun(server.folder, { of: this.first.id, to: pipelineIds, events });
    await server.start();
  }
}
