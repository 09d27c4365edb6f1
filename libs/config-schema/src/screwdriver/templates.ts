import { list, mapOf, object, type ValueOf } from '../shapes/collections';
import { text } from '../shapes/scalars';
import { described, refined } from '../shapes/shape';
import { VERSION } from '../template-reference';
import { type Job, JOB_HINTS, jobFields, templateSteps } from './job';
import { emailAddress, IMAGE_NAME, WORD } from './names';
import { pipelineFields } from './pipeline';

interface TemplateHeader {
  name: string;
  /** As written: `1`, `1.2` or `1.2.3`. */
  version: string;
  description: string;
  maintainer: string;
}

/** A template that another was composed from. */
export interface Ancestor {
  /** As its child wrote it. */
  requested: string;
  name: string;
  version: string;
  digest: string;
  id?: number;
}

/** Complete in itself: what it takes from a parent has been copied in. */
export interface JobTemplate extends TemplateHeader {
  namespace?: string;
  config: Job;
  images?: Record<string, string>;
  compatibilities?: { clouds?: string[]; architectures?: string[] };
  /** The parent first. */
  ancestors?: Ancestor[];
}

/** `shared` has been folded into the jobs. Their job templates are resolved whenever a pipeline uses this one. */
export interface PipelineTemplate extends TemplateHeader {
  namespace: string;
  config: Omit<ValueOf<typeof pipelineFields>, 'shared'> & { jobs: Record<string, Job> };
  workflowGraph: { nodes: { name: string }[]; edges: { src: string; dest: string; join?: boolean }[] };
}

const word = text({ ...WORD, maxLength: 64 });

const header = {
  namespace: word,
  version: described(
    'MAJOR.MINOR, in quotes. Publishing takes the next patch.',
    text({
      pattern: VERSION,
      must: "look like '1.2' or '1.2.3'",
      repair: (value) => value.replace(/^v/, ''),
      maxLength: 16,
    }),
  ),
  description: text({ maxLength: 256 }),
  maintainer: text({ ...emailAddress, maxLength: 64 }),
};

const required = ['name', 'version', 'description', 'maintainer', 'config'] as const;

const images = refined(
  mapOf(text(IMAGE_NAME), { noun: 'alias', pattern: /^[\w.:-]+$/, must: 'hold only letters, digits and - _ . :' }, ''),
  (read, reader) => (Object.keys(read).length > 0 ? read : reader.fail('invalid-value', 'images must not be empty')),
);

export const jobTemplateShape = refined(
  object(
    {
      ...header,
      name: text({
        ...WORD,
        pattern: /^([\w-]+\/)?[\w-]+$/,
        must: `${WORD.must}, and one "/" after a namespace`,
        maxLength: 64,
      }),
      config: object(
        { ...jobFields, steps: templateSteps },
        {
          hints: { ...JOB_HINTS, jobs: 'that makes it a pipeline template, which has commands and routes of its own' },
        },
      ),
      images: described('Aliases that a job can give as its image.', images),
      compatibilities: object({ clouds: list(text()), architectures: list(text()) }),
    },
    { required, hints: Object.fromEntries(['image', 'steps'].map((key) => [key, 'it belongs under "config"'])) },
  ),
  (template, { report }) => {
    if (template.namespace !== undefined && template.name?.includes('/')) {
      const help = 'remove "namespace", or the part before the slash';
      report.error('invalid-value', ['name'], 'name cannot hold a "/" when namespace is given', { help });
    }
    return template;
  },
);

export const pipelineTemplateShape = object(
  { ...header, name: word, config: object(pipelineFields, { required: ['jobs'] }) },
  { required: ['namespace', ...required] },
);
