import { globFault, parseVolume } from '@pawl/cnb-rules';
import {
  type Path,
  quote,
  type Report,
  type WrittenCnbJob,
  type WrittenCnbPipeline,
  type WrittenCnbStage,
} from '@pawl/config-schema';
import {
  type CnbImage,
  type CnbJob,
  type CnbLevel,
  type CnbPipeline,
  type CnbStage,
  type JobVariant,
  type LockOptions,
  type PlannedStep,
} from '@pawl/contracts';
import { Names } from './names';
import { describeWork, planWork } from './plan-work';

const DEFAULT_IMAGE = 'cnbcool/default-build-env';
const LONGEST_PIPELINE_MINUTES = 20 * 60;
const STAGE_KEYS = [
  'name',
  'env',
  'imports',
  'if',
  'ifModify',
  'ifNewBranch',
  'retry',
  'lock',
  'image',
  'jobs',
  'path',
  'keys',
];

export interface PipelineSlot extends Pick<CnbPipeline, 'branch' | 'event' | 'key' | 'name' | 'named'> {
  written: WrittenCnbPipeline;
}

/** One pipeline as a job of the plan. */
export class PipelinePlanner {
  /** Where each step is written. */
  readonly stepPaths = new Map<string, Path>();
  private readonly steps: PlannedStep[] = [];
  private readonly names = new Names();

  constructor(
    private readonly slot: PipelineSlot,
    private readonly report: Report,
  ) {}

  plan(): JobVariant {
    const { written, ...identity } = this.slot;
    const { docker = {}, git = {}, runner = {} } = written;
    const build = typeof docker.build === 'string' ? { dockerfile: docker.build } : docker.build;
    const cnb: CnbPipeline = {
      ...this.level(written, identity.name),
      ...identity,
      image: docker.image ?? { name: DEFAULT_IMAGE },
      build: build && {
        dockerfile: build.dockerfile ?? '',
        target: build.target,
        by: build.by ?? [],
        versionBy: build.versionBy ?? build.by ?? [],
        buildArgs: build.buildArgs ?? {},
        ignoreBuildArgsInVersion: build.ignoreBuildArgsInVersion,
      },
      volumes: this.volumes(),
      endpoints: docker.endpoints,
      cpus: runner.cpus,
      checkOut: git.enable ?? identity.event !== 'branch.delete',
      labels: written.label,
      allowFailure: written.allowFailure,
      breakIfModify: written.breakIfModify,
      ...this.services(),
      stages: this.stages(written.stages, ''),
      failStages: this.stages(written.failStages, 'fail-'),
      endStages: this.stages(written.endStages, 'end-'),
    };
    const isOn = (option: boolean | { enable?: boolean } = true): boolean =>
      typeof option === 'object' ? (option.enable ?? true) : option;
    const tags = runner.tags?.filter((tag) => tag !== 'cnb:arch:default');
    return {
      image: cnb.build ? `built from ${cnb.build.dockerfile}` : cnb.image.name,
      commands: this.steps,
      // The checkout reads these. The pipeline's own variables are in `cnb`.
      environment: {
        GIT_SHALLOW_CLONE: 'false',
        GIT_RECURSIVE_CLONE: String(isOn(git.submodules)),
        GIT_SUBMODULES_REMOTE: String(typeof git.submodules === 'object' && git.submodules.remote === true),
        GIT_LFS: String(isOn(git.lfs)),
      },
      secrets: [],
      annotations: { 'screwdriver.cd/timeout': LONGEST_PIPELINE_MINUTES, 'screwdriver.cd/blockedBySameJob': false },
      settings: {},
      lock: this.lock(written, []),
      runnerTags: tags?.length ? tags : undefined,
      cnb,
    };
  }

  private level(written: WrittenCnbJob | WrittenCnbPipeline, name: string): CnbLevel {
    const { env, imports, ifModify, ifNewBranch, retry, path } = written;
    ifModify?.forEach((pattern, index) => {
      const fault = globFault(pattern);
      if (fault)
        this.report.warning(
          'invalid-value',
          [...path, 'ifModify', index],
          `${quote(pattern)} matches nothing: ${fault}`,
        );
    });
    return { name, env, imports, ifModify, ifNewBranch, retry, if: 'if' in written ? written.if : undefined };
  }

  private volumes(): string[] | undefined {
    const { docker, path } = this.slot.written;
    docker?.volumes?.forEach((text, index) => {
      const volume = text.includes('$') ? undefined : parseVolume(text);
      if (volume && 'fault' in volume)
        this.report.warning(
          'invalid-value',
          [...path, 'docker', 'volumes', index],
          `this pipeline will fail: ${volume.fault}`,
          { help: volume.help },
        );
    });
    return docker?.volumes;
  }

  private services(): Pick<CnbPipeline, 'engine' | 'unsupported'> {
    const { services = [], docker = {}, path } = this.slot.written;
    const found: Pick<CnbPipeline, 'engine' | 'unsupported'> = {};
    const refuse = (cause: string, ...inner: Path): void => {
      found.unsupported ??= cause;
      this.report.warning('unsupported', [...path, ...inner], `this pipeline will fail: ${cause}`);
    };
    services.forEach((service, index) => {
      const [name = ''] = service.split(':');
      if (name === 'docker') found.engine = true;
      else if (name === 'vscode') refuse("the service vscode belongs to CNB's hosted service", 'services', index);
      // It only makes a clone faster.
      else if (name === 'git-clone-yyds')
        this.report.warning('ignored-key', [...path, 'services', index], `the service ${name} has no effect`);
      else refuse(`there is no service ${quote(name)}`, 'services', index);
    });
    if (docker.devcontainer !== undefined)
      refuse("a devcontainer belongs to CNB's hosted service", 'docker', 'devcontainer');
    return found;
  }

  /** `within` is what the default key has after the branch and the pipeline. */
  private lock({ lock, path }: Pick<WrittenCnbPipeline, 'lock' | 'path'>, within: string[]): LockOptions | undefined {
    if (!lock) return undefined;
    const {
      key,
      'cancel-in-progress': cancelInProgress,
      'cancel-in-wait': cancelInWait,
      ...rest
    } = lock === true ? ({} as Exclude<typeof lock, true>) : lock;
    if (cancelInProgress && rest.wait)
      this.report.warning(
        'ignored-key',
        [...path, 'lock', 'wait'],
        '"wait" has no effect beside "cancel-in-progress"',
        { onKey: true },
      );
    if (cancelInWait && !rest.wait)
      this.report.warning(
        'ignored-key',
        [...path, 'lock', 'cancel-in-wait'],
        '"cancel-in-wait" has no effect without "wait"',
        { onKey: true },
      );
    return {
      ...rest,
      key: key || ['${CNB_BRANCH}', this.slot.name, ...within].join('-'),
      cancelInProgress,
      cancelInWait,
    };
  }

  private stages(written: WrittenCnbStage[] | undefined, prefix: string): CnbStage[] {
    return (written ?? []).map((stage, index): CnbStage => {
      const place = `${prefix}${index}`;
      const { jobs } = stage;
      if (!jobs) {
        const job = this.job(stage, stage.name, `${prefix}stage-${index}`, [place]);
        return { name: job.name, jobs: [job] };
      }
      for (const key of Object.keys(stage).filter((each) => !STAGE_KEYS.includes(each)))
        this.report.warning('ignored-key', [...stage.path, key], `"${key}" has no effect on a stage that has "jobs"`, {
          onKey: true,
          help: 'move it into a job',
        });
      const entries = Array.isArray(jobs) ? jobs.map((job) => [undefined, job] as const) : Object.entries(jobs);
      return {
        ...this.level(stage, stage.name ?? `${prefix}stage-${index}`),
        parallel: !Array.isArray(jobs) || undefined,
        lock: this.lock(stage, [place]),
        jobs: entries.map(([key, job], number) =>
          this.job(job, job.name ?? key, `job-${number}`, [place, ''], stage.image),
        ),
      };
    });
  }

  private job(
    written: WrittenCnbJob,
    given: string | undefined,
    fallback: string,
    within: string[],
    stageImage?: CnbImage,
  ): CnbJob {
    const work = planWork(written, stageImage, this.report);
    const firstLine = work.kind === 'script' ? work.commands[0]?.trim().split('\n', 1)[0]?.slice(0, 100) : undefined;
    const name = given || firstLine || fallback;
    const step = this.names.take(name, fallback, /^(sd|(pre|post)?teardown)-/i);
    this.steps.push({ name: step, command: describeWork(work) });
    this.stepPaths.set(step, written.path);
    const { timeout: timeoutMs, exports, allowFailure, breakIfModify, skipIfModify } = written;
    const lock = this.lock(
      written,
      within.map((part) => part || name),
    );
    return {
      ...this.level(written, name),
      step,
      work,
      lock,
      timeoutMs,
      exports,
      allowFailure,
      breakIfModify,
      skipIfModify,
    };
  }
}
