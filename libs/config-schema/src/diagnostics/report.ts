import { LIMITS } from '../limits';
import type { Diagnostic, Path, Position } from './diagnostic';

export interface Location {
  file: string;
  at?: Position;
}

/** Turns paths into places in files. */
export interface Locator {
  /** A path that leads nowhere gives the last place on its way that exists. */
  locate(path: Path, part?: 'key' | 'value'): Location;
  /** A scalar as it was typed. */
  textAt(path: Path): string | undefined;
}

export interface Advice {
  /** Underline the key, not its value. */
  onKey?: boolean;
  /** The message names a path, and should not be repeated for other paths to the same place. */
  once?: boolean;
  note?: string;
  /** A function is called only if the diagnostic is kept. */
  help?: string | (() => string | undefined);
}

const keyOf = (path: Path): string => path.join('\0');

/** Collects the diagnostics of one compilation, each once. */
export class Report {
  failed = false;
  private readonly kept: Record<Diagnostic['severity'], Diagnostic[]> = { error: [], warning: [] };
  private readonly seen = new Set<string>();
  private readonly unreadable = new Set<string>();
  private readonly overflowed = new Set<Diagnostic['severity']>();

  constructor(
    readonly locator: Locator,
    found: readonly Diagnostic[] = [],
  ) {
    for (const diagnostic of found) this.add(diagnostic);
  }

  error(code: string, path: Path, message: string, advice?: Advice): void {
    this.addAt('error', code, path, message, advice);
  }

  warning(code: string, path: Path, message: string, advice?: Advice): void {
    this.addAt('warning', code, path, message, advice);
  }

  add(diagnostic: Diagnostic): void {
    if (this.admits(diagnostic.severity)) this.kept[diagnostic.severity].push(diagnostic);
  }

  /** Notes that a value was left out because of an error, so that later checks do not complain of its absence. */
  markUnreadable(path: Path): void {
    this.unreadable.add(keyOf(path));
  }

  isUnreadable(path: Path): boolean {
    return this.unreadable.size > 0 && path.some((_, index) => this.unreadable.has(keyOf(path.slice(0, index + 1))));
  }

  /** In the order of the files. */
  get diagnostics(): Diagnostic[] {
    const all = [...this.kept.error, ...this.kept.warning].sort(
      (a, b) =>
        Number(a.file > b.file) - Number(a.file < b.file) ||
        (a.at?.line ?? 0) - (b.at?.line ?? 0) ||
        (a.at?.column ?? 0) - (b.at?.column ?? 0),
    );
    for (const severity of this.overflowed) {
      const message = `only the first ${LIMITS.diagnostics} ${severity}s are shown`;
      all.push({ severity, code: 'too-many-problems', message, file: this.locator.locate([]).file });
    }
    return all;
  }

  /** Whether another one would be kept. If not, the report says that there were more. */
  admits(severity: Diagnostic['severity']): boolean {
    this.failed ||= severity === 'error';
    if (this.kept[severity].length < LIMITS.diagnostics) return true;
    this.overflowed.add(severity);
    return false;
  }

  private addAt(severity: Diagnostic['severity'], code: string, path: Path, message: string, advice?: Advice): void {
    // A line of `shared`, or under an anchor, is checked once for each job that it reaches.
    const key = `${keyOf(path)}\0${message}`;
    if (this.seen.has(key) || !this.admits(severity)) return;
    this.seen.add(key);
    const location = this.locator.locate(path, advice?.onKey ? 'key' : 'value');
    // Lines under an anchor have a path for each alias.
    const place = `${location.file}:${location.at?.line}:${location.at?.column} ${advice?.once ? code : message}`;
    if (this.seen.has(place)) return;
    this.seen.add(place);
    const help = typeof advice?.help === 'function' ? advice.help() : advice?.help;
    const note = advice?.note;
    this.add({ severity, code, message, ...location, path: [...path], ...(note && { note }), ...(help && { help }) });
  }
}
