import type { Resources } from '@pawl/executors';

const CPUS = { MICRO: 0.5, LOW: 2, HIGH: 6, TURBO: 12 };
const MEMORY_GIB = { MICRO: 1, LOW: 2, HIGH: 12, TURBO: 16 };
const DISK_GIB = { LOW: 20, HIGH: 50 };

/** What a job's annotations ask for, each a size's name or a number. */
export function resourcesOf(annotations: Record<string, unknown>): Resources {
  const amountOf = (name: string, sizes: Record<string, number>): number | undefined => {
    const value = annotations[`screwdriver.cd/${name}`] ?? annotations[`beta.screwdriver.cd/${name}`];
    if (value === undefined) return undefined;
    const amount = typeof value === 'string' ? (sizes[value.toUpperCase()] ?? Number(value)) : value;
    if (typeof amount === 'number' && Number.isFinite(amount) && amount > 0) return amount;
    const allowed = `${Object.keys(sizes).join(', ')} or a positive number`;
    throw new Error(`The annotation screwdriver.cd/${name} is ${JSON.stringify(value)}, but must be ${allowed}.`);
  };
  const memoryGiB = amountOf('ram', MEMORY_GIB);
  return {
    cpus: amountOf('cpu', CPUS),
    memoryMiB: memoryGiB && Math.ceil(memoryGiB * 1024),
    diskGiB: amountOf('disk', DISK_GIB),
  };
}
