import type { BuildReporter } from '@pawl/launcher';

/** Prints a build's output as it comes, each line behind `prefix`. Pawl's own steps are shown only by their failure. */
export function consoleReporter(prefix: string): BuildReporter {
  const write = async (step: string, lines: string[]): Promise<void> => {
    if (step.startsWith('sd-')) return;
    // A write that fails aborts the run, whose teardown must still be able to log.
    await new Promise((resolve) =>
      process.stdout.write(lines.map((line) => `${prefix} | ${line}\n`).join(''), resolve),
    );
  };
  return {
    stepStarted: (step) => write(step, [`--- ${step}`]),
    // A bookend says something only when the build uses it.
    log: (step, lines) => write(step.endsWith('-bookend') ? '' : step, lines),
    stepEnded: (step, code) => write(step, code === 0 ? [] : [`--- ${step} ended with code ${code}`]),
  };
}
