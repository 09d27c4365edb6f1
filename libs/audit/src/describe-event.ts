import type { StoredEvent } from '@pawl/contracts';

export function describeEvent({ type, data }: StoredEvent): string {
  const words = type.replace(/(?<=.)[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const details = Object.entries(data).filter(([field, value]) => field !== 'type' && typeof value !== 'object');
  return `${words}: ${details.map(([field, value]) => `${field} ${value}`).join(', ')}.`;
}
