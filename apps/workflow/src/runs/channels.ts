/** Signal channels. */
export const QUEUE_CHANNEL = 'queue';
export const groupChannel = (groupId: number): string => `group:${groupId}`;
export const buildEndChannel = (buildId: number): string => `build-end:${buildId}`;
