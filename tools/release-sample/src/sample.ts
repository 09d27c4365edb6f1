import type { Checkpoint } from '@pawl/contracts';
import type { TestPawl } from '@pawl/testing';

export const SAMPLES_FOLDER = 'tests/cli/fixtures/releases';
export const SAMPLE_ADMIN_TOKEN = 'the-admin-token-of-a-release-sample';

/** What lies beside the backup in a release's archive, as `sample.json`. */
export interface Sample {
  checkpoint: Checkpoint;
  runIds: number[];
  /** A user's token, which must still open the API. */
  userToken: string;
  /** What the release answered, by path. */
  answers: Record<string, unknown>;
}

export async function answerTo(path: string, { server }: TestPawl, token = SAMPLE_ADMIN_TOKEN): Promise<unknown> {
  const response = await fetch(`${server.url}${path}`, { headers: { authorization: `Bearer ${token}` } });
  if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
  return response.headers.get('content-type')?.includes('json') ? response.json() : response.text();
}
