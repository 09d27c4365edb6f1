export type { Executor, Sandbox, SandboxProcess, SandboxRequest } from './executor';
export { HostExecutor } from './host-executor';
