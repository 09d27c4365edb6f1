import { CnbBuildsController } from './cnb-builds.controller';
import { CnbFacts } from './cnb-facts';
import { CnbRunsController } from './cnb-runs.controller';
import { Handovers, handoversMigration, handoversTable } from './handovers';
import { ReferencedFiles } from './referenced-files';

/** What the builds of a .cnb.yml need from the server. */
export const cnb = {
  controllers: [CnbBuildsController, CnbRunsController],
  providers: [CnbFacts, Handovers, ReferencedFiles],
  tables: [handoversTable],
  migrations: [handoversMigration],
};
