import { list, object } from '../shapes/collections';
import { boolean, oneOf, text } from '../shapes/scalars';
import { either } from '../shapes/shape';
import { emailAddress } from './names';

const statuses = list(
  oneOf([
    'ABORTED',
    'BLOCKED',
    'COLLAPSED',
    'CREATED',
    'FAILURE',
    'FROZEN',
    'QUEUED',
    'RUNNING',
    'SUCCESS',
    'UNSTABLE',
  ]),
);
const addresses = list(text(emailAddress), { mayBeEmpty: false });
const channels = list(text(), { mayBeEmpty: false });
const messages = object({ default: text(), success: text(), failure: text(), unfurl_links: boolean });

/** The `settings` that have rules. They apply to a job's final settings, since a bad one may be overridden. */
export const NOTIFICATION_SETTINGS = {
  email: either(text(emailAddress), addresses, object({ addresses, statuses })),
  slack: either(
    text(),
    channels,
    object({ channels, statuses, message: either(text(), messages), minimized: boolean }),
  ),
};
