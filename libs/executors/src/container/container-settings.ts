import type { Resources } from '../executor';

export type PullPolicy = 'missing' | 'always' | 'never';

export interface ContainerSettings {
  /** Holds Pawl's bundles. */
  distDirectory: string;
  /** This runner's own folder, for the toolkit and the volumes. */
  stateDirectory: string;
  /** The engine's command. Without one, the first of `docker` and `podman` that answers. */
  engine?: string;
  /** The variables of the engine's command; by default the runner's. */
  engineEnvironment?: NodeJS.ProcessEnv;
  network?: string;
  /** The runner's address at which the ports of a build are published; loopback unless given. */
  endpointAddress?: string;
  /** The engine's socket, if builds may ask for it. */
  socket?: string;
  pull: PullPolicy;
  /** How long it may take to get an image, and again to start it. */
  startSeconds: number;
  /** Volumes and built images that no build has used for this long are removed. Without it, or with 0, they stay. */
  keepDays?: number;
  /** Hears of one that could not be removed. */
  onLeftover?(error: Error): void;
  maximum?: Resources;
}
