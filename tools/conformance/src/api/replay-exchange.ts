import { mismatches } from './compare';
import type { Answer } from './send';
import type { Exchange } from './story';

function claimsOf(body: unknown): unknown {
  const payload = (body as { token?: string }).token?.split('.')[1];
  return payload && JSON.parse(Buffer.from(payload, 'base64url').toString());
}

/** Lists how an answer differs from an exchange. */
export function judgeAnswer(expected: Exchange, answer: Answer, reserved: ReadonlySet<string>): string[] {
  const { status, location, response, partial, claims } = expected;
  if (answer.status !== status)
    return [`expected status ${status}, got ${answer.status} ${JSON.stringify(answer.body).slice(0, 300)}`];
  const some = { partial: true, reserved };
  return [
    ...(location === undefined ? [] : mismatches(location, answer.location, some, 'location')),
    ...(response === undefined ? [] : mismatches(response, answer.body, { partial: false, reserved })),
    ...(partial === undefined ? [] : mismatches(partial, answer.body, some)),
    ...(claims === undefined ? [] : mismatches(claims, claimsOf(answer.body), some).map((each) => `claims${each}`)),
  ];
}
