import type { Meta } from '@pawl/contracts';
import { readFileSync } from 'node:fs';
import { caseFiles } from '../case-files';

export interface Start {
  do: 'start';
  pipeline: number;
  from: string;
  pr?: number;
  meta?: Meta;
  cause?: string;
  changedFiles?: string[];
}

export interface Finish {
  do: 'finish';
  event: string;
  job: string;
  status: 'SUCCESS' | 'FAILURE' | 'ABORTED' | 'UNSTABLE';
  set?: Record<string, unknown>;
}

export type Action =
  | Start
  | Finish
  | { do: 'restart'; event: string; job: string }
  | { do: 'stop'; event: string }
  | { do: 'disable' | 'enable'; pipeline: number; job: string };

/** By the run's label, such as `p2e1`, and then by job. */
export type PerJob<T> = Record<string, Record<string, T>>;

export interface Step {
  action: Action;
  state: PerJob<string>;
  /** By the run's label, the joins that have a placeholder. */
  waiting?: Record<string, string[]>;
  meta?: PerJob<Meta>;
}

export interface Scenario {
  name: string;
  pipelines: { id: number; yaml: string }[];
  steps: Step[];
}

export const pipelineOfLabel = (label: string): number => Number(/^p(\d+)e/.exec(label)?.[1]);

/** A .json file holds one scenario or a list of them, and a .jsonl file one on each line. */
export function readScenarios(paths: string[]): Scenario[] {
  return caseFiles(paths, /\.jsonl?$/).flatMap((file) => {
    const text = readFileSync(file, 'utf8');
    const documents = file.endsWith('.jsonl') ? text.split('\n').filter((line) => line.trim()) : [text];
    return documents.flatMap((document) => JSON.parse(document) as Scenario | Scenario[]);
  });
}
