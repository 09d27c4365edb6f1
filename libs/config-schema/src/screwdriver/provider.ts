import { list, object } from '../shapes/collections';
import { boolean, number, oneOf, text } from '../shapes/scalars';
import { described, either, refined, type Shape } from '../shapes/shape';
import { CHECKOUT_URL } from './names';

const REGION = {
  pattern: /^(us(-gov)?|ap|ca|cn|eu|sa|me)-(central|(north|south)?(east|west)?)-\d$/,
  must: 'be a region, such as us-west-2',
};

const identifier = (prefix: string): Shape<string> =>
  text({ pattern: new RegExp(`^${prefix}-\\w+$`), must: `start with "${prefix}-"`, maxLength: 128 });

const DEFAULTS = {
  region: 'us-west-2',
  buildRegion: '',
  executorLogs: false,
  privilegedMode: false,
  computeType: 'BUILD_GENERAL1_SMALL',
  environmentType: 'LINUX_CONTAINER',
  debugSession: false,
};

const aws = object({
  name: oneOf(['aws']),
  region: text(REGION),
  buildRegion: text({ ...REGION, mayBeEmpty: true }),
  accountId: either(text({ pattern: /^\d{1,12}$/, must: 'be twelve digits' }), number({ minimum: 12 })),
  vpc: object(
    {
      vpcId: identifier('vpc'),
      securityGroupIds: list(identifier('sg'), { mayBeEmpty: false }),
      subnetIds: list(identifier('subnet'), { mayBeEmpty: false }),
    },
    { required: ['vpcId', 'securityGroupIds', 'subnetIds'] },
  ),
  role: text({ pattern: /^arn:aws:iam::\d{12}:role\/.+/, must: 'be the ARN of a role', maxLength: 512 }),
  executor: oneOf(['sls', 'eks']),
  clusterName: text({ maxLength: 128 }),
  cpuLimit: text({ maxLength: 4 }),
  memoryLimit: text({ maxLength: 4 }),
  executorLogs: boolean,
  launcherImage: text(),
  launcherVersion: text(),
  privilegedMode: boolean,
  computeType: oneOf(['SMALL', 'MEDIUM', 'LARGE', '2XLARGE'].map((size) => `BUILD_GENERAL1_${size}`)),
  environmentType: oneOf(['ARM_CONTAINER', 'LINUX_CONTAINER', 'LINUX_GPU_CONTAINER']),
  debugSession: boolean,
});

export const provider = described(
  'The AWS account in which Screwdriver would run this job. Pawl checks it and does not use it.',
  either(
    text(CHECKOUT_URL),
    refined(aws, (given): Record<string, unknown> => ({ ...DEFAULTS, ...given })),
  ),
);
