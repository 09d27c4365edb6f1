export { capture, type Captured, tailOf } from './capture';
export type * from './executor';
export { HostExecutor } from './host-executor';
export { isVariableName, quote } from './quote';
export { removeFolder } from './remove-folder';
