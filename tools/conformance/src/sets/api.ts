import { readFileSync } from 'node:fs';
import path from 'node:path';
import { departuresOf } from '../api/departures';
import { KnownFields } from '../api/known-fields';
import { replay } from '../api/replay';
import type { Client, Story } from '../api/story';
import { caseFiles } from '../case-files';
import type { ConformanceSet } from '../set';

const readStories = (paths: string[]): Story[] =>
  caseFiles(paths, /\.json$/).map((file) => ({
    ...(JSON.parse(readFileSync(file, 'utf8')) as Story),
    name: path.basename(file, '.json'),
  }));

export const run: ConformanceSet = async ({ paths }) => {
  const knownFields = new KnownFields(readStories([...new Set(paths.map(folderOf))]));
  const tally = { passed: 0, failed: 0 };
  for (const story of readStories(paths)) {
    const clients: Client[] = story.steps.some((step) => 'run' in step) ? ['original', 'pawl'] : ['original'];
    for (const client of clients) {
      const name = client === 'pawl' ? `${story.name} (Pawl's commands)` : story.name;
      const verdicts = await replay(story, client, departuresOf(story.name), knownFields);
      for (const { step, request, failure, departure } of verdicts) {
        if (failure) console.log(`FAIL ${name} step ${step}, ${request}: ${failure}`);
        else if (departure) console.log(`departs ${name} step ${step}, ${request}: ${departure}`);
      }
      const failed = verdicts.filter(({ failure }) => failure).length;
      const departed = verdicts.filter(({ failure, departure }) => departure && !failure).length;
      console.log(`${name}: ${verdicts.length - failed - departed} match, ${departed} depart, ${failed} fail`);
      tally.passed += verdicts.length - failed;
      tally.failed += failed;
    }
  }
  return tally;
};

const folderOf = (given: string): string => (given.endsWith('.json') ? path.dirname(given) : given);
