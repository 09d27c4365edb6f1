export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

export function quantile(samples: number[], fraction: number): number {
  return samples.toSorted((a, b) => a - b)[Math.ceil(fraction * samples.length) - 1] ?? NaN;
}

export const median = (samples: number[]): number => quantile(samples, 0.5);

export async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** Runs `work` again and again, after a fifth as many runs to warm up. */
export async function medianMilliseconds(count: number, work: () => Promise<unknown>): Promise<number> {
  const samples: number[] = [];
  for (let run = -Math.ceil(count / 5); run < count; run += 1) samples.push(await millisecondsOf(work));
  return median(samples.slice(-count));
}

/** Each worker begins its next operation when its last has ended. Gives the number of operations. */
export async function closedLoop(
  workers: number,
  { seconds = Infinity, count = Infinity }: { seconds?: number; count?: number },
  operate: (worker: number, serial: number) => Promise<unknown>,
): Promise<number> {
  const end = performance.now() + seconds * 1000;
  let begun = 0;
  await Promise.all(
    times(workers, async (worker) => {
      while (begun < count && performance.now() < end) await operate(worker, begun++);
    }),
  );
  return begun;
}
