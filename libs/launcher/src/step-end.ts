/** How long a step's processes have between SIGTERM and SIGKILL. */
export const TERMINATION_GRACE_MS = 5000;

// The codes of a step that did not end by itself, as in Screwdriver.
export const CODE_ABORTED = 1;
export const CODE_TIMED_OUT = 3;
export const CODE_LOST = 254;
export const CODE_NOT_STARTED = 255;
