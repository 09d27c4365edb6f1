export interface ServerOptions {
  /** With `none`, builds stay queued until the test reports for them. */
  executor: 'host' | 'container' | 'none';
  env: Record<string, string>;
}

/** A running Pawl, in either shape. */
export interface TestServer {
  readonly url: string;
  /** All that its processes have printed. */
  output(): string;
  /** Ends every process of Pawl with SIGKILL. */
  kill(): Promise<void>;
  /** Starts again on the same data and port, stopping first if need be. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}
