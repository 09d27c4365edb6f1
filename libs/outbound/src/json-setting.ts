import * as z from 'zod';

/** A variable that holds JSON. The parser's own message is left out, because it would quote tokens. */
export function jsonSetting<T>(schema: z.ZodType<T>, otherwise: string): z.ZodType<T> {
  return z
    .string()
    .default(otherwise)
    .transform((text, context): T => {
      let value: unknown;
      try {
        value = JSON.parse(text);
      } catch {
        context.addIssue('it is not JSON');
        return z.NEVER;
      }
      const result = schema.safeParse(value);
      if (result.success) return result.data;
      for (const { path, message } of result.error.issues)
        context.addIssue(path.length > 0 ? `${path.join('.')}: ${message}` : message);
      return z.NEVER;
    });
}
