import { execFile } from 'node:child_process';
import { hash, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './free-port';
import { Process } from './process';

const POM = 'tools/cluster/pom.xml';
const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
// A broker that lives for minutes gains nothing from the optimizing compiler.
const JVM = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'];

async function run(command: string, args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args)).stdout;
  } catch (error) {
    const { code, stdout, message } = error as NodeJS.ErrnoException & { stdout?: string };
    const missing = `${command} was not found. The local broker needs Java 17 or later, and Maven.`;
    throw new Error(code === 'ENOENT' ? missing : `${message}\n${stdout}`, { cause: error });
  }
}

async function classPath(): Promise<string> {
  const jars = path.resolve('.cache', `kafka-${hash('sha256', readFileSync(POM)).slice(0, 12)}`);
  if (!existsSync(jars)) {
    mkdirSync(path.dirname(jars), { recursive: true });
    const partial = mkdtempSync(`${jars}-`);
    await run('mvn', [
      '-q',
      '-B',
      '-f',
      POM,
      COPY_DEPENDENCIES,
      '-DincludeScope=runtime',
      `-DoutputDirectory=${partial}`,
    ]);
    if (existsSync(jars)) rmSync(partial, { recursive: true });
    else renameSync(partial, jars);
  }
  return path.join(jars, '*');
}

/** Makes a self-signed certificate for loopback, and gives the files of its key store and of its PEM form. */
async function makeCertificate(folder: string, password: string): Promise<{ store: string; pem: string }> {
  const [store, pem] = [path.join(folder, 'broker.p12'), path.join(folder, 'broker.pem')];
  const entry = ['-keystore', store, '-storepass', password, '-alias', 'broker'];
  await run('keytool', [
    '-genkeypair',
    ...entry,
    '-keyalg',
    'EC',
    '-dname',
    'CN=localhost',
    '-ext',
    'san=ip:127.0.0.1',
  ]);
  await run('keytool', ['-exportcert', ...entry, '-rfc', '-file', pem]);
  return { store, pem };
}

/**
 * Makes an Apache Kafka broker in KRaft mode in `folder`, and does not start it. It has an open listener at `address`,
 * and one with TLS and SCRAM for which `secureSettings` are Pawl's.
 */
export async function prepareKafka(
  folder: string,
): Promise<{ server: Process; address: string; secureSettings: Record<string, string> }> {
  mkdirSync(folder, { mode: 0o700 });
  const password = randomBytes(16).toString('hex');
  const [jars, certificate] = await Promise.all([classPath(), makeCertificate(folder, password)]);
  const loopback = async (): Promise<string> => `127.0.0.1:${await freePort()}`;
  const [open, secure, controller] = [await loopback(), await loopback(), await loopback()];
  const properties = {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@${controller}`,
    listeners: `PLAINTEXT://${open},SASL_SSL://${secure},CONTROLLER://${controller}`,
    'advertised.listeners': `PLAINTEXT://${open},SASL_SSL://${secure}`,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT',
    'controller.listener.names': 'CONTROLLER',
    'inter.broker.listener.name': 'PLAINTEXT',
    'sasl.enabled.mechanisms': 'SCRAM-SHA-512',
    'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config':
      'org.apache.kafka.common.security.scram.ScramLoginModule required;',
    'ssl.keystore.type': 'PKCS12',
    'ssl.keystore.location': certificate.store,
    'ssl.keystore.password': password,
    'log.dirs': path.join(folder, 'data'),
    'log.cleaner.dedupe.buffer.size': 8 * 1024 * 1024,
    'auto.create.topics.enable': false,
    'group.initial.rebalance.delay.ms': 0,
    'offsets.topic.num.partitions': 1,
    'offsets.topic.replication.factor': 1,
  };
  const config = path.join(folder, 'server.properties');
  writeFileSync(
    config,
    Object.entries(properties)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );

  const java = [...JVM, '-cp', jars];
  const user = `SCRAM-SHA-512=[name=pawl,password=${password}]`;
  const clusterId = `--cluster-id=${randomBytes(16).toString('base64url')}`;
  await run('java', [...java, 'kafka.tools.StorageTool', 'format', clusterId, '--config', config, '--add-scram', user]);
  return {
    server: new Process({
      name: 'Kafka',
      command: 'java',
      args: [...java, 'kafka.Kafka', config],
      ready: /Kafka Server started/,
    }),
    address: open,
    secureSettings: {
      PAWL_KAFKA_BROKERS: secure,
      PAWL_KAFKA_CA_FILE: certificate.pem,
      PAWL_KAFKA_USERNAME: 'pawl',
      PAWL_KAFKA_PASSWORD: password,
    },
  };
}
