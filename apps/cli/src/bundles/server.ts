import type { migrate as migrateNow } from '../migrate/migrate';
import type { serveService as serveServiceNow } from '../serve/serve-service';

export { serveEmbedded } from '../serve/serve-embedded';

// An embedded server never loads the code of the cluster.
export const serveService: typeof serveServiceNow = async (...args) =>
  (await import('../serve/serve-service')).serveService(...args);
export const migrate: typeof migrateNow = async (...args) => (await import('../migrate/migrate')).migrate(...args);
