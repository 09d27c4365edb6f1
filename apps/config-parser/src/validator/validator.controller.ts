import { Controller } from '@nestjs/common';
import {
  compileJobTemplate,
  compilePipeline,
  pipelineValidatorAnswer,
  templateValidatorAnswer,
} from '@pawl/config-compiler';
import { type ResponseOf, validatorApi as api } from '@pawl/contracts';
import { Handles, type Input } from '@pawl/service-kit';
import { Catalog } from '../catalog/catalog';

@Controller()
export class ValidatorController {
  constructor(private readonly catalog: Catalog) {}

  @Handles(api.pipeline)
  async pipeline({ body }: Input<typeof api.pipeline>): Promise<ResponseOf<typeof api.pipeline>> {
    return pipelineValidatorAnswer(
      await compilePipeline({ name: 'screwdriver.yaml', content: body.yaml }, this.catalog.current()),
    );
  }

  @Handles(api.jobTemplate)
  async jobTemplate({ body }: Input<typeof api.jobTemplate>): Promise<ResponseOf<typeof api.jobTemplate>> {
    return templateValidatorAnswer(
      await compileJobTemplate({ name: 'sd-template.yaml', content: body.yaml }, this.catalog.current()),
    );
  }
}
