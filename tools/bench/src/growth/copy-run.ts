import { chainHash, GENESIS_HASH } from '@pawl/audit';
import { SERVICE_NAMES, type ServiceName, type StoredEvent } from '@pawl/contracts';
import Libsql from 'libsql';
import { randomUUID } from 'node:crypto';
import path from 'node:path';

type Row = Omit<StoredEvent, 'data'> & { data: string };
type Shifts = Record<string, number>;

const ID = /"(runId|groupId|buildId|jobId|pipelineId)":(\d+)/g;

/** One service's database, opened behind the back of a server that has stopped. */
class Log {
  readonly file: Libsql.Database;
  position = 0;
  hash = GENESIS_HASH;
  private readonly insert: Libsql.Statement<unknown[]>;

  constructor(folder: string, service: ServiceName) {
    this.file = new Libsql(path.join(folder, `${service}.db`));
    this.file.exec('pragma synchronous = off; pragma cache_size = -262144; begin');
    Object.assign(this, this.select('position, hash from events order by position desc limit 1')[0]);
    this.insert = this.file.prepare(
      `insert into events (id, type, schema_version, stream, version, time, actor, correlation_id, data, position, hash)
        values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    );
  }

  select<T>(sql: string, ...parameters: unknown[]): T[] {
    return this.file.prepare(`select ${sql}`).all(parameters) as T[];
  }

  /** The events of a run and of its builds' steps. */
  eventsOf(runId: number, buildIds: number[]): Row[] {
    return this.select(
      `type, schema_version as schemaVersion, stream, version, time, actor, correlation_id as correlationId, data
        from events where data ->> 'runId' = ? or data ->> 'buildId' in (${buildIds.join()}) order by position`,
      runId,
    );
  }

  appendCopy(row: Row, shifts: Shifts): void {
    const text = row.data.replace(ID, (_, name: string, id: string) => `"${name}":${+id + (shifts[name] ?? 0)}`);
    const data = JSON.parse(text) as StoredEvent['data'] & { runId?: number; buildId?: number };
    const stream = row.stream.replace(/\d+$/, `${data.runId ?? data.buildId}`);
    const { type, schemaVersion, version, time, actor, correlationId } = row;
    const id = randomUUID();
    this.hash = chainHash(this.hash, ++this.position, { ...row, id, stream, data });
    this.insert.run([
      id,
      type,
      schemaVersion,
      stream,
      version,
      time,
      actor,
      correlationId,
      text,
      this.position,
      this.hash,
    ]);
  }
}

/** Copies the first run of a pipeline to others like it, with new ids, until all logs together have that many events. */
export function copyRun(folder: string, { of, to, events }: { of: number; to: number[]; events: number }): void {
  const logs = new Map(SERVICE_NAMES.map((service) => [service, new Log(folder, service)]));
  const workflow = logs.get('workflow') as Log;
  const number = (sql: string, ...parameters: unknown[]): number =>
    Object.values(workflow.select<Record<string, number>>(sql, ...parameters)[0] ?? {})[0] as number;

  const runId = number('min(id) from runs where pipeline_id = ?', of);
  const buildIds = workflow.select<{ id: number }>('id from builds where run_id = ?', runId).map(({ id }) => id);
  const originals = [...logs.values()].map((log) => ({ log, rows: log.eventsOf(runId, buildIds) }));
  const firstJobs = new Map(to.map((id) => [id, number('min(id) from jobs where pipeline_id = ?', id)]));
  let lastRun = number("value from counters where name = 'run'");
  let lastBuild = number("value from counters where name = 'build'");

  while ([...logs.values()].reduce((sum, { position }) => sum + position, 0) < events) {
    const pipelineId = to[++lastRun % to.length] as number;
    const shifts = {
      runId: lastRun - runId,
      groupId: lastRun - runId,
      buildId: lastBuild + 1 - Math.min(...buildIds),
      jobId: (firstJobs.get(pipelineId) as number) - (firstJobs.get(of) as number),
      pipelineId: pipelineId - of,
    };
    for (const { log, rows } of originals) rows.forEach((row) => log.appendCopy(row, shifts));
    lastBuild += buildIds.length;
  }

  const setCounter = workflow.file.prepare('update counters set value = ? where name = ?');
  setCounter.run([lastRun, 'run']);
  setCounter.run([lastBuild, 'build']);
  for (const { file } of logs.values()) {
    // The copies include what each service did about the others' events, so they count as consumed.
    const consume = file.prepare('update checkpoints set position = ?, hash = ? where source = ?');
    for (const [source, { position, hash }] of logs) consume.run([position, hash, source]);
    file.exec('commit; pragma wal_checkpoint(truncate)');
    file.close();
  }
}
