/** The largest step that croner takes in each field. Like any larger one, it leaves the first value alone. */
const LARGEST_STEPS = [60, 24, 31, 12, 7];
const WEEKDAY = 4;

/** Writes a cron expression so that croner reads it as Screwdriver does. */
export function cronerPattern(cron: string): string {
  return cron
    .trim()
    .split(/\s+/)
    .map((field, index) => {
      const capped = field
        .replaceAll('?', '*')
        .replace(/(?<=\/)\d+/g, (step) => `${Math.min(Number(step), LARGEST_STEPS[index] ?? Infinity)}`);
      // Steps from a weekday go on to 7, which is Sunday.
      return index === WEEKDAY ? capped.replace(/(?<=^|,)(\w+)\//g, '$1-7/') : capped;
    })
    .join(' ');
}
