import { jobApi, type JobVariant, type Parameter, type PipelineResource, runApi } from '@pawl/contracts';
import { Play } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import { api } from '../data/client';
import { runPath } from '../data/paths';
import { useApi } from '../data/use-api';
import { Button } from '../ui/buttons';
import { Dialog } from '../ui/dialog';
import { Field, Select, TextArea } from '../ui/fields';
import { Form, type FormValues } from '../ui/form';
import { Loaded } from '../ui/states';

type Parameters = Record<string, Parameter>;

export function StartRun({ pipeline }: { pipeline: PipelineResource }): ReactNode {
  const [open, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  const jobs = useApi(
    jobApi.ofPipeline,
    { params: { id: pipeline.id }, query: { type: 'pipeline', sort: 'ascending' } },
    { enabled: open },
  );
  return (
    <>
      <Button primary icon={Play} label="Start" onClick={() => setOpen(true)} />
      {open && (
        <Dialog title="Start a run" onClose={close}>
          <Loaded query={jobs}>
            {(rows) => (
              <StartForm
                pipeline={pipeline}
                jobs={rows.map(({ name, permutations }) => ({
                  name,
                  parameters: (permutations[0] as JobVariant | undefined)?.parameters ?? {},
                }))}
                onCancel={close}
              />
            )}
          </Loaded>
        </Dialog>
      )}
    </>
  );
}

interface StartFormProps {
  pipeline: PipelineResource;
  jobs: { name: string; parameters: Parameters }[];
  onCancel: () => void;
}

function StartForm({ pipeline, jobs, onCancel }: StartFormProps): ReactNode {
  const navigate = useNavigate();
  const own = pipeline.parameters as Parameters;
  const withParameters = jobs.filter(({ parameters }) => Object.keys(parameters).length > 0);
  const starts: [string, string][] = [
    ['~commit', `The newest commit of ${pipeline.scmRepo.branch}`],
    ...jobs
      .filter(({ name }) => !/^stage@.*:teardown$/.test(name))
      .map(({ name }): [string, string] => [name, `Job ${name}`]),
  ];
  const start = async (form: FormValues): Promise<void> => {
    const given = (declared: Parameters, job = ''): object =>
      Object.fromEntries(Object.keys(declared).map((name) => [name, { value: form.text(`${job}/${name}`) }]));
    const parameters = {
      ...given(own),
      ...Object.fromEntries(withParameters.map(({ name, parameters: declared }) => [name, given(declared, name)])),
    };
    const run = await api.call(runApi.start, {
      body: {
        pipelineId: pipeline.id,
        startFrom: form.text('startFrom'),
        causeMessage: form.text('reason') || undefined,
        meta: { parameters },
      },
    });
    await navigate(runPath(pipeline.id, run.id));
  };
  return (
    <Form submit="Start run" onSubmit={start} onCancel={onCancel}>
      <Select label="Start from" name="startFrom" options={starts} autoFocus />
      {[{ name: '', parameters: own }, ...withParameters].map(({ name: job, parameters }) =>
        Object.entries(parameters).map(([name, parameter]) => (
          <ParameterField
            key={`${job}/${name}`}
            name={`${job}/${name}`}
            label={job ? `${name} (job ${job})` : name}
            parameter={parameter}
          />
        )),
      )}
      <Field label="Reason" name="reason" maxLength={512} hint="Optional. It is shown with the run." />
    </Form>
  );
}

function ParameterField({ name, label, parameter }: { name: string; label: string; parameter: Parameter }): ReactNode {
  const { value, description } =
    typeof parameter === 'string' || Array.isArray(parameter)
      ? { value: parameter, description: undefined }
      : parameter;
  const field = { label, name, hint: description };
  if (Array.isArray(value)) return <Select {...field} options={[...new Set(value)]} />;
  // A field of one line drops the line breaks of its value.
  return value.includes('\n') ? (
    <TextArea {...field} defaultValue={value} />
  ) : (
    <Field {...field} defaultValue={value} />
  );
}
