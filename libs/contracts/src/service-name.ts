export const SERVICE_NAMES = [
  'gateway',
  'templates',
  'config-parser',
  'workflow',
  'metadata',
  'notifications',
] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];
