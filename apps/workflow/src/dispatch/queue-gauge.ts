import type { Gauge } from '@pawl/service-kit';
import { buildsTable } from '../builds/builds.view';

export const queuedBuilds: Gauge = {
  name: 'pawl_queued_builds',
  help: 'Builds that wait for a runner.',
  read: (database) => database.table(buildsTable).count({ status: 'QUEUED' }),
};
