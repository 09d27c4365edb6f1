import { splitName } from '@pawl/config-schema';
import type { TagResource } from '@pawl/contracts';
import { setLocation } from '@pawl/service-kit';
import type { FastifyReply } from 'fastify';
import type { TagRow } from './registry.view';

export function presentTag({ id, kind, name, tag, version, createTime }: TagRow): TagResource {
  return { id, createTime, ...splitName(name), tag, version, templateType: kind === 'job' ? 'JOB' : 'PIPELINE' };
}

/** A new tag is a 201 with a location, and a moved one a 200. */
export function answerTagged(reply: FastifyReply, row: TagRow & { isNew: boolean }): TagResource {
  if (row.isNew) setLocation(reply.status(201), row.id);
  return presentTag(row);
}
