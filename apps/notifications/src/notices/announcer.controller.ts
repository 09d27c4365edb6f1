import { Controller } from '@nestjs/common';
import {
  type BuildFinished,
  type BuildQueued,
  type BuildStarted,
  type BuildStatus,
  FINAL_STATUSES,
  type GateDecided,
  type GateVerdict,
  metadataCalls,
  noticeCalls,
  type RunPlanned,
  type RunRejected,
  type SealedEvent,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { defineTimer, Timers } from '@pawl/event-store';
import { Installation, OnEvent, Peers } from '@pawl/service-kit';
import { Channels } from '../channels/channels';
import { Deliveries } from '../deliveries/deliveries';
import { rejectedCommitsTable } from './rejected-commits.view';

// Without it, a service that starts on an empty database would announce the whole history.
const MAX_AGE_MS = 3 * 24 * 60 * 60_000;

const WAITING = { open: 'QUEUED', blocked: 'BLOCKED', frozen: 'FROZEN' } as const satisfies Record<
  GateVerdict['state'],
  BuildStatus
>;

interface Announcement {
  eventId: string;
  position: number;
  time: string;
  runId: number;
  buildId?: number;
  status: BuildStatus;
  message?: string;
}

const announceTimer = defineTimer<Announcement>('announce');

/** Finds out who wants to hear of an event. */
@Controller()
export class AnnouncerController {
  constructor(
    private readonly database: Database,
    private readonly installation: Installation,
    private readonly timers: Timers,
    private readonly peers: Peers,
    private readonly channels: Channels,
    private readonly deliveries: Deliveries,
  ) {
    timers.handle(announceTimer, (announcement) => this.announce(announcement));
  }

  @OnEvent('workflow', 'BuildQueued')
  async onBuildQueued(event: SealedEvent<BuildQueued>): Promise<void> {
    if (!event.data.virtual) await this.note(event, WAITING[event.data.gate?.state ?? 'open']);
  }

  @OnEvent('workflow', 'GateDecided')
  async onGateDecided(event: SealedEvent<GateDecided>): Promise<void> {
    if (event.data.claim === undefined) await this.note(event, WAITING[event.data.verdict.state]);
  }

  @OnEvent('workflow', 'BuildStarted')
  onBuildStarted(event: SealedEvent<BuildStarted>): Promise<void> {
    return this.note(event, 'RUNNING');
  }

  @OnEvent('workflow', 'BuildFinished')
  async onBuildFinished(event: SealedEvent<BuildFinished>): Promise<void> {
    const { status, message, implied } = event.data;
    if (implied !== 'virtual') await this.note(event, status, message);
  }

  @OnEvent('workflow', 'RunRejected')
  onRunRejected(event: SealedEvent<RunRejected>): Promise<void> {
    return this.note(event, 'FAILURE', event.data.reason);
  }

  /** The same commit may compile later, when a template that it needs has been published. */
  @OnEvent('workflow', 'RunPlanned')
  async onRunPlanned(event: SealedEvent<RunPlanned>): Promise<void> {
    const { pipelineId, commit } = event.data;
    if (this.channels.of('commit-status').receivers.length === 0) return;
    if (await this.database.table(rejectedCommitsTable).findOne({ pipelineId, sha: commit.sha }))
      await this.note(event, 'SUCCESS');
  }

  private async note(
    {
      id: eventId,
      position,
      time,
      data: { runId, buildId },
    }: SealedEvent<{ type: string; runId: number; buildId?: number }>,
    status: BuildStatus,
    message?: string,
  ): Promise<void> {
    if (!this.channels.anyConfigured || Date.parse(time) < Date.now() - MAX_AGE_MS) return;
    await this.timers.set(announceTimer, eventId, { eventId, position, time, runId, buildId, status, message });
  }

  private async announce({ position, runId, buildId, ...happening }: Announcement): Promise<void> {
    const ended = buildId !== undefined && (FINAL_STATUSES as readonly string[]).includes(happening.status);
    const [{ run, build }, [meta = {}]] = await Promise.all([
      this.peers.call(noticeCalls.facts, { runId, buildId }),
      ended ? this.peers.call(metadataCalls.read, [{ runId, buildId }]) : [],
    ]);
    const page = build ? `builds/${build.buildId}` : `events/${runId}`;
    const url = `${this.installation.publicUrl()}/pipelines/${run.pipelineId}/${page}`;
    const { settings = {}, ...facts } = build ?? {};
    const notice = { ...happening, run, build: build && (facts as Omit<typeof build, 'settings'>), url };
    await this.deliveries.request(notice, position, this.channels.draftsFor({ notice, settings, meta }));
  }
}
