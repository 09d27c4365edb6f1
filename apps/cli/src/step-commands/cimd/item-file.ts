import { fieldOf, isObject } from '@pawl/meta';
import { existsSync } from 'node:fs';
import { CommandError } from '../command-line';
import { readJsonFile } from '../json-file';
import { replaceFile, withLock } from '../shared-file';
import { printLines } from '../standard-streams';

export const ITEM_FILE = '__metadata__.json';
export const OPTIONAL_FIELDS = ['label', 'description', 'comment', 'image', 'link'] as const;
export const FIELDS = ['value', ...OPTIONAL_FIELDS] as const;

export type Item = { value: string } & Partial<Record<(typeof OPTIONAL_FIELDS)[number], string>>;
export type Items = Map<string, Item>;

/** cimd keeps exit code 1 for a damaged file. */
export const refusal = (message: string): CommandError => new CommandError(message, 2);

export function readItems(file: string): Items {
  if (!existsSync(file)) return new Map();
  const document = readJsonFile(file);
  const items = isObject(document) ? (fieldOf(document, 'items') ?? {}) : undefined;
  if (!isObject(items)) throw new Error(`${file} must hold {"items": {KEY: ITEM}}.`);
  return new Map(
    Object.entries(items).map(([key, item]) => {
      const wrong = FIELDS.find((name) => typeof (fieldOf(item, name) ?? (name === 'value' ? 0 : '')) !== 'string');
      if (wrong) throw new Error(`In ${file}, "${wrong}" of the item "${key}" must be a string.`);
      return [key, tidy(item as Item)];
    }),
  );
}

/** `change` gives a line for each thing that it did. If it throws, the file stays as it was. */
export function changeItems(file: string, change: (items: Items) => string[]): void {
  const report = withLock(file, () => {
    const items = readItems(file);
    const lines = change(items);
    const tidied = Object.fromEntries([...items].map(([key, item]) => [key, tidy(item)]));
    if (lines.length > 0) replaceFile(file, JSON.stringify({ items: tidied }, undefined, 2));
    return lines;
  });
  printLines(report);
}

export function addItems(file: string, added: Iterable<[string, Item]>, replace: boolean): void {
  changeItems(file, (items) =>
    [...added].map(([key, item]) => {
      const exists = items.has(key);
      if (exists && !replace) throw refusal(`The item "${key}" exists already. Use --replace to replace it.`);
      items.set(key, item);
      return `${exists ? 'REPLACE' : 'ADD'}: ${key} (${item.value})`;
    }),
  );
}

/** The known fields in their order, without the empty ones. */
function tidy(item: Item): Item {
  const fields = OPTIONAL_FIELDS.filter((name) => item[name]).map((name) => [name, item[name]] as const);
  return { value: item.value, ...Object.fromEntries(fields) };
}
