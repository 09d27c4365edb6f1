export { jsonSetting } from './json-setting';
export { ReceiverError } from './receiver-error';
export { errorOf, type Reply, sendHttp } from './send-http';
export { oneLine, truncate } from './text';
