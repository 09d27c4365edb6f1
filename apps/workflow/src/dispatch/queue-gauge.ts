import type { Gauge } from '@pawl/service-kit';
import { buildsTable } from '../builds/builds.view';

export const queuedBuilds: Gauge = {
  name: 'pawl_queued_builds',
  help: 'Builds that wait for a runner.',
  read: (database) => database.table(buildsTable).count({ status: 'QUEUED' }),
};

export const heldBuilds: Gauge = {
  name: 'pawl_held_builds',
  help: 'Builds that are blocked or frozen at the gate.',
  read: (database) => database.table(buildsTable).count({ status: { in: ['BLOCKED', 'FROZEN'] } }),
};
