import { Controller } from '@nestjs/common';
import {
  compileJobTemplate,
  compilePipeline,
  pipelineValidatorAnswer,
  templateValidatorAnswer,
} from '@pawl/config-compiler';
import { enumerate, FILE_KINDS, jsonSchemaOf } from '@pawl/config-schema';
import { notFound, type ResponseOf, unlessUnreadable, validatorApi as api } from '@pawl/contracts';
import { Handles, type Input } from '@pawl/service-kit';
import { Catalog } from '../catalog/catalog';

@Controller()
export class ValidatorController {
  constructor(private readonly catalog: Catalog) {}

  @Handles(api.pipeline)
  async pipeline({ body }: Input<typeof api.pipeline>): Promise<ResponseOf<typeof api.pipeline>> {
    const source = { name: body.file, content: body.yaml };
    return pipelineValidatorAnswer(await compilePipeline(source, this.catalog.current(), { explain: body.explain }));
  }

  @Handles(api.jobTemplate)
  async jobTemplate({ body }: Input<typeof api.jobTemplate>): Promise<ResponseOf<typeof api.jobTemplate>> {
    const source = { name: 'sd-template.yaml', content: body.yaml };
    return unlessUnreadable(templateValidatorAnswer(await compileJobTemplate(source, this.catalog.current())));
  }

  @Handles(api.schema)
  schema({ params }: Input<typeof api.schema>): Promise<ResponseOf<typeof api.schema>> {
    const kind = FILE_KINDS.find((each) => each === params.kind.replace(/\.json$/, ''));
    if (!kind) throw notFound(`There are schemas for ${enumerate(FILE_KINDS)}.`);
    return Promise.resolve(jsonSchemaOf(kind));
  }
}
