import { Injectable } from '@nestjs/common';
import { builtInVariables, inputsOf } from '@pawl/cnb-rules';
import type { CnbBuildFacts, HostEvent } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Documents } from '@pawl/event-store';
import { repositoryName } from '@pawl/scm';
import type { Build } from '../builds/build-lookup';
import { runsTable } from '../runs/runs.view';
import { Handovers } from './handovers';

/** The part of a build's assignment that only a .cnb.yml needs. */
@Injectable()
export class CnbFacts {
  constructor(
    private readonly database: Database,
    private readonly documents: Documents,
    private readonly handovers: Handovers,
  ) {}

  async of({ run, variant: { cnb: pipeline } }: Build): Promise<CnbBuildFacts | undefined> {
    if (!pipeline) return undefined;
    const { request, commit, groupId, changedFiles } = run;
    // A restart has what the first run of its group was given.
    const first = groupId === run.id ? run : await this.database.table(runsTable).findOne({ id: groupId });
    const given = await this.handovers.get(groupId, ['variables']);
    const hostEvent =
      request.hostEvent === undefined ? undefined : await this.documents.get<HostEvent>(request.hostEvent);
    return {
      builtIn: builtInVariables({
        request,
        commit,
        pipeline,
        hostEvent,
        slug: repositoryName(request.repository.url).name,
      }),
      inputs: { ...given?.env, ...inputsOf(first?.request ?? {}), ...inputsOf(request) },
      hidden: given?.hidden ?? [],
      changedFiles:
        changedFiles === undefined ? undefined : await this.documents.get<string[]>(changedFiles, 'config-parser'),
      depth: request.cnb?.depth ?? 0,
    };
  }
}
