import { Injectable } from '@nestjs/common';
import {
  ApiError,
  displayName,
  isClusterAdmin,
  type OfTemplate,
  type Principal,
  type TemplateKind,
  workflowCalls,
} from '@pawl/contracts';
import { Peers } from '@pawl/service-kit';
import { Registry } from '../registry/registry';
import type { Command } from './template.decider';
import { type Action, noSuchTemplate, notAllowed, notAnAdmin } from './wording';

/** The pipeline that a build or a pipeline's token stands for. */
export function pipelineOf(caller: Principal, kind: TemplateKind, action: Action): number {
  if (caller.kind === 'pipeline' || (caller.kind === 'build' && !caller.isPR)) return caller.pipelineId;
  throw notAllowed(kind, action, 'the build of a pull request may not change templates');
}

@Injectable()
export class Ownership {
  constructor(
    private readonly registry: Registry,
    private readonly peers: Peers,
  ) {}

  /** Says on whose behalf the caller acts. The decider compares that with the owner, so a transfer cannot slip between. */
  async commandOf(caller: Principal, { kind, name }: OfTemplate, action: Action): Promise<Command> {
    if (isClusterAdmin(caller)) return { kind, name, as: 'admin' };
    if (caller.kind !== 'user') return { kind, name, as: pipelineOf(caller, kind, action) };
    const entry = await this.registry.template({ kind, name });
    if (!entry) throw noSuchTemplate({ kind, name });
    try {
      await this.peers.call(workflowCalls.authorize, { caller, pipelineId: entry.pipelineId, role: 'admin' });
    } catch (error) {
      throw error instanceof ApiError && error.statusCode === 403 ? notAnAdmin(kind, displayName(caller)) : error;
    }
    return { kind, name, as: entry.pipelineId };
  }
}
