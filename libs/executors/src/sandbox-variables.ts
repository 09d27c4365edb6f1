import type { Variables } from './executor';
import { TOOLKIT_DIRECTORY } from './toolkit';

const USUAL_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

/** What a command in a container starts with, given its image's own variables. */
export function sandboxVariables(ofImage: Variables): Variables {
  return {
    // The checkout may belong to the runner's user, and the image's Git refuses the repository of a stranger.
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: 'safe.directory',
    GIT_CONFIG_VALUE_0: '*',
    ...ofImage,
    PATH: `${TOOLKIT_DIRECTORY}/bin:${ofImage['PATH'] || USUAL_PATH}`,
  };
}
