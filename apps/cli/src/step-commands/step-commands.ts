import { Command } from 'commander';

type Bundle = { main(name: string, args: string[]): Promise<void> };

const commands: Record<string, { summary: string; load(): Promise<Bundle> }> = {
  meta: { summary: "Read and write a build's metadata", load: () => import('../bundles/meta') },
  pipelinectl: { summary: 'Share data among the jobs of a run', load: () => import('../bundles/pipelinectl') },
  cimd: { summary: 'Keep the items of __metadata__.json', load: () => import('../bundles/cimd') },
  'store-cli': { summary: "Use a build's caches and artifacts", load: () => import('../bundles/store-cli') },
};

/** They only list the commands in `pawl --help`. */
export function stepCommands(): Command[] {
  return Object.entries(commands).map(([name, { summary }]) => new Command(name).description(summary));
}

/** These commands read their arguments by their originals' rules, so commander must not see them. */
export function runStepCommand([name = '', ...args]: string[]): Promise<void> | undefined {
  if (!Object.hasOwn(commands, name)) return undefined;
  return commands[name]?.load().then((bundle) => bundle.main(name, args));
}
