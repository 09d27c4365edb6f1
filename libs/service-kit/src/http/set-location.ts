import type { FastifyReply } from 'fastify';

/** Points the answer at the resource that the request created under its own path. */
export function setLocation(reply: FastifyReply, id: number | string): void {
  const { protocol, host, url } = reply.request;
  void reply.header('location', `${protocol}://${host}${url.split('?')[0]}/${id}`);
}
