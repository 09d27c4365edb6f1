import { Controller } from '@nestjs/common';
import {
  gatewayCalls,
  type IssuedToken,
  pipelineTokenApi as api,
  type Principal,
  type TokenOwner,
  type TokenResource,
  workflowCalls,
} from '@pawl/contracts';
import { Answers, Handles, type Input, Peers, setLocation } from '@pawl/service-kit';
import { Tokens } from './tokens';

@Controller()
export class PipelineTokensController {
  constructor(
    private readonly peers: Peers,
    private readonly tokens: Tokens,
  ) {}

  @Handles(api.create)
  async create({ caller, params, body, reply }: Input<typeof api.create>): Promise<IssuedToken> {
    const token = await this.tokens.issue(await this.administered(caller, params.id), body, caller);
    setLocation(reply, token.id);
    return token;
  }

  @Handles(api.list)
  async list({ caller, params }: Input<typeof api.list>): Promise<TokenResource[]> {
    return this.tokens.list(await this.administered(caller, params.id));
  }

  @Handles(api.update)
  async update({ caller, params, body }: Input<typeof api.update>): Promise<TokenResource> {
    return this.tokens.describe(await this.administered(caller, params.id), params.tokenId, body);
  }

  @Handles(api.refresh)
  async refresh({ caller, params }: Input<typeof api.refresh>): Promise<IssuedToken> {
    return this.tokens.refresh(await this.administered(caller, params.id), params.tokenId);
  }

  @Handles(api.revoke)
  async revoke({ caller, params }: Input<typeof api.revoke>): Promise<void> {
    await this.tokens.revoke(await this.administered(caller, params.id), params.tokenId);
  }

  @Handles(api.revokeAll)
  async revokeAll({ caller, params }: Input<typeof api.revokeAll>): Promise<void> {
    await this.tokens.revoke(await this.administered(caller, params.id));
  }

  @Answers(gatewayCalls.revokePipelineTokens)
  async revokeOfDeleted({ pipelineId }: { pipelineId: number }): Promise<object> {
    await this.tokens.revoke({ kind: 'pipeline', pipelineId });
    return {};
  }

  private async administered(caller: Principal, pipelineId: number): Promise<TokenOwner> {
    await this.peers.call(workflowCalls.authorize, { caller, pipelineId, role: 'admin' });
    return { kind: 'pipeline', pipelineId };
  }
}
