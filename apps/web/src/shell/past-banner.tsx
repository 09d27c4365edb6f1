import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { useMoment, useParam } from '../data/url-state';
import { DialogButton } from '../ui/dialog';
import { TimeField } from '../ui/fields';
import { formatTime, fromLocalInput, toLocalInput } from '../ui/format';

export function PastBanner(): ReactNode {
  const moment = useMoment();
  const [, setMoment] = useParam('asOf');
  if (!moment) return null;
  return (
    <section className="notice past" aria-label="Looking back">
      <History />
      <p className="grow">
        This is how things stood on <strong>{formatTime(moment)}</strong>. Logs, artifacts and usage are today's.
      </p>
      <div className="row">
        <DialogButton
          label="Change time"
          submit="Look back"
          onSubmit={(form) => setMoment(fromLocalInput(form.text('time')))}
        >
          <TimeField label="Time" name="time" step={1} required defaultValue={toLocalInput(moment)} />
        </DialogButton>
        <button type="button" className="button" onClick={() => setMoment('')}>
          Return to the present
        </button>
      </div>
    </section>
  );
}
