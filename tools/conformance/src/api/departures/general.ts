import type { Departure } from '../departure';
import type { Exchange } from '../story';
import { NAMES_THE_FIELD } from './reasons';

const literally = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** Departures that follow from the recorded answer alone, in any story. */
export function generalDeparture({ response }: Exchange): Pick<Departure, 'because' | 'expect'> | undefined {
  const { message = '', data } = (response ?? {}) as { message?: string; data?: { path: string[] }[] };
  if (/^Invalid request (params|query|payload) input$/.test(message))
    return { because: NAMES_THE_FIELD, expect: { set: { message: new RegExp(`^${message}: .*"[^"]+"`) } } };

  if (message.startsWith('Template has invalid format') && data) {
    const fields = data.map(({ path }) => literally(path.at(-1) ?? ''));
    const first = new RegExp(`^${literally(message)} sd-template\\.yaml\\S* error: .*(${fields.join('|')})`);
    const faults = data.map(() => ({
      message: /^sd-template\.yaml\S* error: /,
      path: [new RegExp(`^(${fields.join('|')})$`)],
    }));
    return { because: NAMES_THE_FIELD, expect: { set: { message: first, data: faults } } };
  }
  return undefined;
}

/** Screwdriver writes a user as `host:name`. This applies on top of any other departure. */
export function withoutHostPrefix<Step>(step: Step): Step {
  return JSON.parse(JSON.stringify(step).replace(/ stub:(?=\w)/g, ' ')) as Step;
}
