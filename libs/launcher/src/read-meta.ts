import { type Meta, metaSchema } from '@pawl/contracts';
import { capture, type Sandbox } from '@pawl/executors';

const MAX_CHARACTERS = 16_000_000;
const DEADLINE_MS = 60_000;
// An image need not have `cat`.
const PRINT_FILE = `[ -f "$1" ] || exit; if command -v cat >/dev/null; then exec cat "$1"; fi
while IFS= read -r line || [ -n "$line" ]; do printf '%s\\n' "$line"; done <"$1"`;

/** Reads meta.json from inside the sandbox, where a link cannot lead to the runner's files. */
export async function readMeta(sandbox: Sandbox, file: string): Promise<Meta | undefined> {
  const reader = sandbox.spawn(['/bin/sh', '-c', PRINT_FILE, 'sh', file]);
  const deadline = setTimeout(() => void reader.terminate(0), DEADLINE_MS);
  try {
    const { output, truncated } = await capture(reader, { limit: MAX_CHARACTERS });
    return truncated ? undefined : metaSchema.parse(JSON.parse(output));
  } catch {
    return undefined;
  } finally {
    clearTimeout(deadline);
  }
}
