// The thread in which `meta lua` runs a script. A failure reaches the main thread as the worker's error.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { interpret } from '../step-commands/meta/lua/interpreter';
import type { Assignment } from '../step-commands/meta/lua/run-lua';

void interpret(workerData as Assignment, parentPort as MessagePort);
