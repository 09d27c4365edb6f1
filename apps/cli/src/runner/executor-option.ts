import { Option } from 'commander';

const EXECUTORS = ['auto', 'host', 'container', 'kubernetes'] as const;
export type ExecutorChoice = (typeof EXECUTORS)[number];

/** Only a server can do without an executor, because its builds can wait for a runner. */
export function executorOption({ orNone = false } = {}): Option {
  return new Option('--executor <name>', 'how builds run; auto takes Docker or Podman where one works, else the host')
    .env('PAWL_EXECUTOR')
    .choices(orNone ? [...EXECUTORS, 'none'] : EXECUTORS)
    .default('auto');
}
