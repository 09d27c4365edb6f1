import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import { Select, TimeField } from '../ui/fields';
import { valuesOf } from '../ui/form';
import { fromLocalInput, toLocalInput } from '../ui/format';
import { Section } from '../ui/page';

const HOUR = 3_600_000;

export function LookBack(): ReactNode {
  const navigate = useNavigate();
  const [suggested] = useState(() => toLocalInput(Date.now() - HOUR));
  return (
    <Section
      title="See things as they stood"
      hint="Pawl replays its log up to that moment. Every page that you open from there shows the same moment, and nothing can be changed."
    >
      <form
        className="row filters"
        onSubmit={(event) => {
          event.preventDefault();
          const form = valuesOf(event.currentTarget);
          void navigate(`/${form.text('place')}?asOf=${fromLocalInput(form.text('time'))}`);
        }}
      >
        <Select
          label="Show"
          name="place"
          options={[
            ['templates', 'Templates'],
            ['pipelines', 'Pipelines'],
          ]}
        />
        <TimeField label="As of" name="time" step={1} required defaultValue={suggested} />
        <button type="submit" className="button primary">
          Look back
        </button>
      </form>
    </Section>
  );
}
