import { Infrastructure } from './infrastructure';

/** One broker and one PostgreSQL serve a whole Jest run. */
export default async function setUp(): Promise<void> {
  const infrastructure = await Infrastructure.start();
  Object.assign(globalThis, { infrastructure });
  process.env['PAWL_TEST_ENDPOINTS'] = JSON.stringify(infrastructure.endpoints);
  process.env['PAWL_TEST_DATABASE_URL'] = infrastructure.endpoints.databaseUrl;
}
