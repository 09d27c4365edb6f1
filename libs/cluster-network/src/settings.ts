import { SERVICE_NAMES, type ServiceName } from '@pawl/contracts';
import { defineSetting, type Setting } from '@pawl/service-kit';
import { existsSync } from 'node:fs';
import * as z from 'zod';

const listOf = (item: z.ZodType<string, string>): z.ZodType<string[]> =>
  z
    .string()
    .transform((text) => text.split(',').map((each) => each.trim()))
    .pipe(z.array(item));

const file = z.string().refine(existsSync, 'there is no such file').optional();

export const serviceUrls = Object.fromEntries(
  SERVICE_NAMES.map((name) => [
    name,
    defineSetting(
      `PAWL_${name.toUpperCase().replace('-', '_')}_URL`,
      listOf(z.url({ protocol: /^https?$/ })),
      `It is the address of ${name}, or those of its replicas with commas between.`,
    ),
  ]),
) as Record<ServiceName, Setting<string[]>>;

export const kafkaSettings = {
  brokers: defineSetting(
    'PAWL_KAFKA_BROKERS',
    listOf(z.string().regex(/^[^\s/]+:\d{1,5}$/, 'a broker is host:port')),
    'It lists the Kafka brokers, with commas between.',
  ),
  prefix: defineSetting(
    'PAWL_KAFKA_PREFIX',
    z
      .string()
      .regex(/^[\w.-]{1,100}$/, 'use letters, digits, dots, dashes and underscores')
      .default('pawl'),
    'It begins the name of each topic and consumer group.',
  ),
  replicationFactor: defineSetting(
    'PAWL_KAFKA_REPLICATION_FACTOR',
    z.coerce.number().int().min(1).optional(),
    "It is the number of copies of a topic that Pawl creates; the broker's default otherwise.",
  ),
  tls: defineSetting('PAWL_KAFKA_TLS', z.stringbool().default(false), 'It says whether the brokers speak TLS.'),
  caFile: defineSetting(
    'PAWL_KAFKA_CA_FILE',
    file,
    "It names the PEM file of the brokers' authority, and implies TLS.",
  ),
  certFile: defineSetting(
    'PAWL_KAFKA_CERT_FILE',
    file,
    'It names the PEM file of a client certificate, and implies TLS.',
  ),
  keyFile: defineSetting('PAWL_KAFKA_KEY_FILE', file, "It names the PEM file of that certificate's key."),
  saslMechanism: defineSetting(
    'PAWL_KAFKA_SASL_MECHANISM',
    z.enum(['plain', 'scram-sha-256', 'scram-sha-512']).default('scram-sha-512'),
    'It is how the user name and password are sent to the brokers.',
  ),
  username: defineSetting('PAWL_KAFKA_USERNAME', z.string().optional(), 'It is the SASL user name.'),
  password: defineSetting('PAWL_KAFKA_PASSWORD', z.string().optional(), 'It is the SASL password.'),
};

export const catchUpSeconds = defineSetting(
  'PAWL_CATCH_UP_SECONDS',
  z.coerce.number().min(0.1).max(86_400).default(2),
  "It is how often a consumer asks an owner's log for what Kafka has not brought.",
);

export const consumerTimeoutSeconds = defineSetting(
  'PAWL_CONSUMER_TIMEOUT_SECONDS',
  z.coerce.number().min(4).max(86_400).default(120),
  'It is how long a consumer may fetch nothing from a broker that answers before it counts as dead.',
);

export const networkSettings: readonly Setting[] = [
  ...Object.values(serviceUrls),
  ...Object.values(kafkaSettings),
  catchUpSeconds,
  consumerTimeoutSeconds,
];
