import { history } from './history';
import { log } from './log';

export const growthPhases = { history, log };
